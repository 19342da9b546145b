/* MPI plus OpenMP: C[i,j] = sum over p, q of A[i,p,q] * B[p,q,j], spread over ranks in two ways.
 * Each rank contracts views of its part on the CPUs that mpirun gave it. To compare with the result
 * of one process, every rank holds the whole operands here.
 *
 *     mpicc mpi.c -D_GNU_SOURCE $(pkg-config --cflags --libs weft) && mpirun -np 2 ./a.out */
#include <mpi.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <weft/weft.h>

enum { ROWS = 300, P = 25, Q = 41, COLUMNS = 401 };

static int rank, ranks;

static void check(weft_status status)
{
    if (status == WEFT_OK)
        return;
    fprintf(stderr, "rank %d: %s\n", rank, weft_last_error());
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

static void ttt(const weft_tensor *a, const weft_tensor *b, weft_tensor **c)
{
    check(weft_ttt(NULL, a, b, 2, (const int[]){1, 2}, (const int[]){0, 1}, c));
}

/* Views the part of a mode that belongs to a rank. */
static weft_tensor *part_of(const weft_tensor *tensor, int mode, int owner)
{
    int64_t extent = weft_tensor_extents(tensor)[mode];
    weft_range ranges[] = {weft_range_all(), weft_range_all(), weft_range_all()};
    ranges[mode] = weft_range_of(extent * owner / ranks, extent * (owner + 1) / ranks - 1);
    weft_tensor *part = NULL;
    check(weft_view(tensor, weft_tensor_order(tensor), ranges, &part));
    return part;
}

/* Each rank computes some columns of C. A range of the slowest mode is contiguous in memory. */
static weft_tensor *along_free_mode(const weft_tensor *a, const weft_tensor *b)
{
    weft_tensor *c = NULL;
    check(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(ROWS, COLUMNS), NULL, &c));
    weft_tensor *own_b = part_of(b, 2, rank), *own_c = part_of(c, 1, rank);
    ttt(a, own_b, &own_c);
    weft_tensor_free(own_b);
    weft_tensor_free(own_c);
    for (int owner = 0; owner < ranks; owner++) {
        weft_tensor *columns = part_of(c, 1, owner);
        MPI_Bcast(weft_tensor_data(columns), (int)weft_tensor_size(columns), MPI_DOUBLE, owner,
                  MPI_COMM_WORLD);
        weft_tensor_free(columns);
    }
    return c;
}

/* Each rank sums over some of q, and MPI adds the partial results. */
static weft_tensor *along_contracted_mode(const weft_tensor *a, const weft_tensor *b)
{
    weft_tensor *own_a = part_of(a, 2, rank), *own_b = part_of(b, 1, rank), *c = NULL;
    ttt(own_a, own_b, &c);
    weft_tensor_free(own_a);
    weft_tensor_free(own_b);
    MPI_Allreduce(MPI_IN_PLACE, weft_tensor_data(c), ROWS * COLUMNS, MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
    return c;
}

/* Frees the result. */
static double relative_error(weft_tensor *result, const weft_tensor *expected)
{
    double error = 1, norm = 1;
    check(weft_subtract(NULL, result, expected, &result));
    check(weft_norm(NULL, result, &error));
    check(weft_norm(NULL, expected, &norm));
    weft_tensor_free(result);
    return error / norm;
}

static cpu_set_t given_cpus;
static atomic_bool strayed;

/* Runs on Weft's threads, and so can see which CPUs they use. */
static void generate(int64_t position, void *element, void *user)
{
    (void)user;
    *(double *)element = 1.0 / (double)(1 + position % 83) - 0.05;
    if (!CPU_ISSET(sched_getcpu(), &given_cpus))
        strayed = true;
}

static weft_tensor *make_operand(int order, const int64_t *extents)
{
    weft_tensor *tensor = NULL;
    check(weft_tensor_create(NULL, WEFT_F64, order, extents, NULL, &tensor));
    check(weft_generate(NULL, generate, NULL, WEFT_PARALLEL, tensor));
    return tensor;
}

int main(int argc, char **argv)
{
    int provided;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks > Q) {
        fprintf(stderr, "This example has work for at most %d ranks.\n", Q);
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }
    sched_getaffinity(0, sizeof given_cpus, &given_cpus);

    weft_tensor *a = make_operand(WEFT_SHAPE(ROWS, P, Q));
    weft_tensor *b = make_operand(WEFT_SHAPE(P, Q, COLUMNS)), *expected = NULL;
    ttt(a, b, &expected);
    double free_error = relative_error(along_free_mode(a, b), expected);
    double contracted_error = relative_error(along_contracted_mode(a, b), expected);
    printf("rank %d of %d: %d threads %s its %d CPUs; error %.1e along j, %.1e along q\n", rank,
           ranks, weft_context_threads(NULL), strayed ? "left" : "kept to", CPU_COUNT(&given_cpus),
           free_error, contracted_error);

    weft_tensor_free(a);
    weft_tensor_free(b);
    weft_tensor_free(expected);
    MPI_Finalize();
    return !strayed && free_error < 1e-13 && contracted_error < 1e-13 ? EXIT_SUCCESS : EXIT_FAILURE;
}
