! The four-index transformation of quantum chemistry, inside an OpenMP program. It takes the
! two-electron integrals (pq|rs) over atomic orbitals to (ia|jb), where i and j are occupied and a
! and b virtual molecular orbitals. It does so in two ways, and checks both against loops.
program four_index
    use, intrinsic :: iso_fortran_env, only: real64
    use weft
    implicit none

    integer, parameter :: n = 24, occupied = 6, virtual = n - occupied
    real(real64), allocatable :: atomic(:, :, :, :), orbitals(:, :)
    real(real64), allocatable, dimension(:, :, :, :) :: at_once, half, by_slices, by_loops
    type(weft_plan) :: plan
    real(real64) :: errors(2)
    integer :: r, s

    allocate (atomic(n, n, n, n), orbitals(n, n), half(occupied, virtual, n, n))
    allocate (at_once(occupied, virtual, occupied, virtual))
    allocate (by_slices, by_loops, mold=at_once)
    call random_number(atomic)
    call random_number(orbitals)
    call weft_einsum_plan('pq,pi,qa->ia', atomic(:, :, 1, 1), orbitals(:, :occupied), &
                          orbitals(:, occupied + 1:), half(:, :, 1, 1), plan)

    !$omp parallel
    ! One thread calls, and the others take its tasks. Weft finds the order of the four products.
    !$omp single
    call weft_einsum('pqrs,pi,qa,rj,sb->iajb', atomic, &
                     orbitals(:, :occupied), orbitals(:, occupied + 1:), &
                     orbitals(:, :occupied), orbitals(:, occupied + 1:), at_once)
    !$omp end single

    ! Or every thread transforms slices of its own, as when the integrals are computed on the way.
    !$omp do collapse(2)
    do s = 1, n
        do r = 1, n
            call weft_plan_execute(plan, atomic(:, :, r, s), orbitals(:, :occupied), &
                                   orbitals(:, occupied + 1:), half(:, :, r, s))
        end do
    end do
    !$omp single
    call weft_einsum('iars,rj,sb->iajb', half, &
                     orbitals(:, :occupied), orbitals(:, occupied + 1:), by_slices)
    !$omp end single
    !$omp end parallel
    call weft_plan_free(plan)

    call transform_by_loops()
    errors = [norm2(at_once - by_loops), norm2(by_slices - by_loops)]/norm2(by_loops)
    print '(a, 2es9.1)', 'Relative errors against loops:', errors
    if (.not. all(errors < 1e-12_real64)) error stop 'The results differ.'
    deallocate (atomic, orbitals, half, at_once, by_slices, by_loops)

contains

    subroutine transform_by_loops()
        real(real64) :: pair
        integer :: i, a, j, b, p, q

        by_loops(:, :, :, :) = 0
        do concurrent(i=1:occupied, a=1:virtual)
            do s = 1, n
                do r = 1, n
                    pair = 0
                    do q = 1, n
                        do p = 1, n
                            pair = pair + &
                                   atomic(p, q, r, s)*orbitals(p, i)*orbitals(q, occupied + a)
                        end do
                    end do
                    do concurrent(j=1:occupied, b=1:virtual)
                        by_loops(i, a, j, b) = by_loops(i, a, j, b) + &
                                               pair*orbitals(r, j)*orbitals(s, occupied + b)
                    end do
                end do
            end do
        end do
    end subroutine
end program
