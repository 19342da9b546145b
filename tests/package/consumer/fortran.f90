! A Fortran program that uses an installed module weft, or its installed source.
program consumer
    use weft
    implicit none
    double precision :: a(2, 2) = reshape([1, 2, 3, 4], [2, 2]), c(2, 2) = 1
    integer :: status

    call weft_einsum('ij,jk->ik', a, a(:, 2:1:-1), c, alpha=2d0, beta=1d0, stat=status)
    if (status /= 0 .or. any(nint(c) /= 2*nint(matmul(a, a(:, 2:1:-1))) + 1)) error stop 1
end program
