/* Strides above 2^31 and 2^32 elements, in mappings of which only the rows can be touched. */
#include "support/test.h"

#include "contract/solver.h"
#include "support/candidates.h"

#include <sys/mman.h>
#include <unistd.h>

enum { FAR = 3, NEAR = 37 };

static const int64_t far_stride = (INT64_C(1) << 31) + 5;

/* A float matrix whose mode `far_mode` has the large stride, or its negative. */
typedef struct sparse {
    int64_t extents[2], strides[2];
    weft_iter iter;
    char *mapping;
    size_t size;
} sparse;

static float *element(const sparse *matrix, int64_t row, int64_t column)
{
    return (float *)matrix->iter.data + row * matrix->strides[0] + column * matrix->strides[1];
}

static void map_matrix(int64_t rows, int64_t columns, int far_mode, int sign, sparse *matrix)
{
    *matrix = (sparse){.extents = {rows, columns}, .strides = {1, 1}};
    matrix->strides[far_mode] = sign * far_stride;
    size_t page = (size_t)sysconf(_SC_PAGESIZE), step = (size_t)far_stride * sizeof(float);
    size_t last = (size_t)matrix->extents[far_mode] - 1;
    matrix->size = last * step + 2 * page;
    matrix->mapping = mmap(NULL, matrix->size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert_msg(matrix->mapping != MAP_FAILED, "no room for %zu bytes of addresses",
                  matrix->size);
    for (size_t i = 0; i <= last; i++)
        ck_assert_int_eq(
            mprotect(matrix->mapping + i * step / page * page, page, PROT_READ | PROT_WRITE), 0);
    matrix->iter = (weft_iter){matrix->mapping + (sign < 0 ? last * step : 0),
                               WEFT_F32,
                               2,
                               matrix->extents,
                               matrix->strides,
                               0};
    for (int64_t row = 0; row < rows; row++)
        for (int64_t column = 0; column < columns; column++)
            *element(matrix, row, column) = (float)((3 * row + 5 * column + far_mode) % 11 - 5);
}

/* Every operand has a far mode, and the cases give it to each of m, n and k. */
START_TEST(a_product_reaches_every_element)
{
    int far_a = _i & 1, far_b = _i >> 1 & 1, far_c = _i >> 2 & 1, sign = _i & 8 ? -1 : 1;
    int64_t m = far_a == 0 || far_c == 0 ? FAR : NEAR, n = far_b == 1 || far_c == 1 ? FAR : NEAR;
    int64_t k = far_a == 1 || far_b == 0 ? FAR : NEAR;
    sparse a, b, c;
    map_matrix(m, k, far_a, sign, &a);
    map_matrix(k, n, far_b, 1, &b);
    map_matrix(m, n, far_c, sign, &c);
    weft_trace trace = {0};
    for (int forced = -1; forced < 0 || weft_solvers[forced]; forced++) {
        weft_context ctx = eager_context(2, WEFT_ISA_DEFAULT);
        ctx.solver = forced < 0 ? NULL : weft_solvers[forced]->name;
        ctx.trace = &trace;
        assert_ok(weft_iter_fill(NULL, weft_real(0.5), c.iter));
        weft_status status = weft_iter_einsum(forced < 0 ? NULL : &ctx, "mk,kn->mn", 2,
                                              (weft_iter[]){a.iter, b.iter}, c.iter);
        if (forced >= 0 && status == WEFT_ERROR_UNSUPPORTED)
            continue;
        assert_ok(status);
        for (int64_t at = 0; at < m * n; at++) {
            float sum = 0;
            for (int64_t term = 0; term < k; term++)
                sum += *element(&a, at % m, term) * *element(&b, term, at / m);
            ck_assert_float_eq(*element(&c, at % m, at / m), sum);
        }
    }
    /* A stage needs an output that is contiguous. */
    ck_assert_uint_eq(trace.solvers | solver_bit("staged"), multiplying_solvers());
    munmap(a.mapping, a.size);
    munmap(b.mapping, b.size);
    munmap(c.mapping, c.size);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_product_reaches_every_element, 0, 16);
}
