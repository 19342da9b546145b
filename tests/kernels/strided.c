/* Each leaf that follows strides, alone. */
#include "leaves.h"
#include "support/leaf_blocks.h"

enum { TERMS = 3, REPEATS = 2, FAR = 8192 };

/* Where the elements of a microtile's rows lie, in bytes. `bytes` are those of a picked row.
 * Returns their number. */
static int list_rows(weft_row_kind kind, int rows, int64_t row, int64_t size, int64_t bytes,
                     weft_offsets *offsets)
{
    const int windows = weft_windows_of(kind);
    bool pair = weft_has_paired_rows(kind), elements = weft_has_element_rows(kind);
    int64_t piece = pair ? 8 << (kind - WEFT_ROWS_PAIR_8) : elements ? size : bytes;
    int count = 0;
    for (int i = 0, pieces = pair ? 2 : rows; i < pieces; i++) {
        int64_t start = elements || windows ? i * row : i > 0 && i == pieces - 1 ? row : i * piece;
        int64_t in_b = weft_has_batch_rows(kind) ? start : 0;
        for (int64_t at = 0; at < piece; at += size)
            offsets[count++] =
                windows
                    ? (weft_offsets){start + windows * at, in_b + at / size / 2 * size, start + at}
                    : (weft_offsets){start + at, weft_has_batch_rows(kind) ? start + at : 0,
                                     start + at};
    }
    return count;
}

static void check_leaf(scene *s, const weft_product_kernels *kernels, weft_row_kind kind, int rows,
                       int columns)
{
    const int64_t size = s->size, vector = kernels->lanes * size;
    const int windows = weft_windows_of(kind);
    const bool dots = weft_has_dots(kind);
    const int64_t bytes = dots      ? random_between(1, 2 * kernels->lanes + 1) * size
                          : windows ? random_between(1, kernels->lanes) * size
                                    : vector;
    /* The last vector, or the second piece, overlaps the one before in half of the cases. */
    int64_t row = weft_has_vector_rows(kind)
                      ? weft_max((rows - 1) * vector - random_between(0, 1) * size, 0)
                  : windows ? bytes + random_between(0, 2) * size
                            : random_between(1, 9) * size;
    const bool loose = windows && random_between(0, 1) && 2 * bytes >= vector;
    row = loose ? bytes : row;
    uint32_t index[2][WEFT_MOST_WORDS];
    const int64_t term_a = 17 * size, term_b = 5 * size;
    const weft_hop hops[TERMS] = {{term_a, term_b}, {term_a, term_b}, {-2 * term_a, -2 * term_b}};
    const weft_strided microtiles = {
        .start = {size, 2 * size, 3 * size},
        .row = {row, row, row},
        .column = {0, 3 * size, 512},
        .hops = hops,
        .hops_end = hops + TERMS,
        .bytes = bytes,
        .picking = {leaf_picking(size, windows ? bytes / size : 1, windows, index[0]),
                    leaf_picking(size, windows ? bytes / size : 1, 0, index[1])},
        .loose = loose,
        .depth = 2,
        .loops = {{REPEATS, {FAR, 7 * size, FAR}}, {REPEATS, {size, FAR, REPEATS * (int64_t)FAR}}}};
    weft_offsets offsets[WEFT_STRIDED_ROWS * 16];
    int count = list_rows(kind, rows, row, size, bytes, offsets);
    next_pass(s);
    for (int64_t repeat = 0; repeat < (int64_t)REPEATS * REPEATS; repeat++) {
        int64_t inner = repeat % REPEATS, outer = repeat / REPEATS;
        for (int64_t j = 0; j < columns; j++)
            for (int i = 0; i < count; i++) {
                int64_t a = size + inner * FAR + outer * size + offsets[i].a;
                int64_t b = (2 + 7 * inner + 3 * j) * size + outer * FAR + offsets[i].b;
                double complex sum = 0;
                for (int64_t k = 0; k < TERMS; k++)
                    for (int64_t at = 0; at < (dots ? bytes : size); at += size)
                        sum += term(s, a + k * term_a + at, b + k * term_b + at);
                expect(s, 3 * size + repeat * FAR + j * 512 + offsets[i].c, sum);
            }
    }
    weft_streams ahead = {{s->a, s->b}, {64, 16}, 2};
    kernels->strided->leaf[kind][rows - 1][columns - 1](&microtiles, &s->scaling, s->a, s->b, s->c,
                                                        &ahead);
    ck_assert_msg(is_as_expected(s), "%s %s, kind %d, %d x %d", weft_isa_name(kernels->isa),
                  weft_dtype_name(s->dtype), kind, rows, columns);
    ck_assert_int_eq(ahead.next[1] - s->b, (int64_t)REPEATS * REPEATS * 2 * 16);
}

static void check_all(scene *s, const weft_product_kernels *kernels)
{
    int checked = 0;
    for (weft_row_kind kind = 0; kind < WEFT_ROW_KINDS; kind++)
        for (int rows = 1; rows <= WEFT_STRIDED_ROWS; rows++)
            for (int columns = 1; columns <= WEFT_STRIDED_COLUMNS; columns++)
                for (int round = 0;
                     round < 2 && kernels->strided->leaf[kind][rows - 1][columns - 1]; round++) {
                    check_leaf(s, kernels, kind, rows, columns);
                    checked++;
                }
    ck_assert_int_ge(checked, 50);
}

START_TEST(every_microtile_writes_its_own_elements_and_no_others)
{
    on_every_isa(_i, check_all);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_microtile_writes_its_own_elements_and_no_others, 0,
                        COUNT(leaf_dtypes));
}
