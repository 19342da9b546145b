/* Each leaf of strokes, alone. */
#include "leaves.h"
#include "support/leaf_blocks.h"

enum { REPEATS = 2, COLUMNS = WEFT_PACED_COLUMNS + 1, FIBER = 768, FAR = 8192 };

static int64_t random_elements(weft_row_kind kind, int rows, int64_t piece, int64_t lanes)
{
    if (weft_has_paired_rows(kind))
        return random_between(piece, 2 * piece);
    if (kind == WEFT_ROWS_ELEMENTS)
        return rows;
    if (rows == 0)
        return random_between(lanes, 11 * lanes);
    return rows == 1 ? lanes : random_between((rows - 1) * lanes + 1, rows * lanes);
}

static void check_leaf(scene *s, const weft_product_kernels *kernels, weft_row_kind kind, int rows,
                       int terms)
{
    const int64_t size = s->size, piece = leaf_piece(kind, size, kernels->lanes) / size;
    const int64_t elements = random_elements(kind, rows, piece, kernels->lanes);
    const int64_t apart =
        kind == WEFT_ROWS_GATHERED || kind == WEFT_ROWS_ELEMENTS ? 3 * size : size;
    const int64_t row = kind == WEFT_ROWS_ELEMENTS ? 1 : elements - piece;
    weft_hop hops[WEFT_STROKE_TERMS], at[WEFT_STROKE_TERMS + 1] = {{0, 0}};
    for (int k = 0; k < terms; k++) {
        hops[k] = (weft_hop){random_between(0, 9) * size, random_between(0, 9) * size};
        at[k + 1] = (weft_hop){at[k].a + hops[k].a, at[k].b + hops[k].b};
    }
    const weft_strided strokes = {
        .start = {size, 2 * size, 3 * size},
        .row = {row * apart, 0, row * size},
        .column = {0, 3 * size, FIBER},
        .hops = hops,
        .bytes = kind == WEFT_ROWS_GATHERED ? apart : elements * size,
        .columns = COLUMNS,
        .depth = 2,
        .loops = {{REPEATS, {FAR, 7 * size, FAR}}, {REPEATS, {size, FAR, REPEATS * (int64_t)FAR}}}};
    next_pass(s);
    for (int64_t repeat = 0; repeat < (int64_t)REPEATS * REPEATS; repeat++) {
        int64_t inner = repeat % REPEATS, outer = repeat / REPEATS;
        for (int64_t j = 0; j < COLUMNS; j++)
            for (int64_t i = 0; i < elements; i++) {
                int64_t a = (1 + outer) * size + inner * FAR + i * apart;
                int64_t b = (2 + 7 * inner + 3 * j) * size + outer * FAR;
                double complex sum = 0;
                for (int k = 0; k < terms; k++)
                    sum += term(s, a + at[k].a, b + at[k].b);
                expect(s, (3 + i) * size + repeat * FAR + j * FIBER, sum);
            }
    }
    weft_streams ahead = {{s->a, s->b}, {64, 16}, 1};
    const bool asks = random_between(0, 1);
    kernels->strokes->leaf[kind][rows][terms - 1](&strokes, &s->scaling, s->a, s->b, s->c,
                                                  asks ? &ahead : NULL);
    ck_assert_msg(is_as_expected(s), "%s %s, kind %d, %d rows, %d terms",
                  weft_isa_name(kernels->isa), weft_dtype_name(s->dtype), kind, rows, terms);
    ck_assert_int_eq(ahead.next[1] - s->b,
                     (int64_t)asks * REPEATS * REPEATS * (rows ? 2 : COLUMNS) * 16);
}

static void check_all(scene *s, const weft_product_kernels *kernels)
{
    int checked = 0;
    for (weft_row_kind kind = 0; kind <= WEFT_ROWS_GATHERED; kind++)
        for (int rows = 0; rows <= WEFT_STRIDED_ROWS; rows++)
            for (int terms = 1; terms <= WEFT_STROKE_TERMS; terms++)
                for (int round = 0;
                     round < (rows ? 2 : 8) && kernels->strokes->leaf[kind][rows][terms - 1];
                     round++) {
                    check_leaf(s, kernels, kind, rows, terms);
                    checked++;
                }
    if (kernels->isa != WEFT_ISA_PORTABLE)
        ck_assert_int_ge(checked, 50);
}

START_TEST(every_stroke_writes_its_own_elements_and_no_others)
{
    on_every_isa(_i, check_all);
}
END_TEST

void add_tests(TCase *tests)
{
    enum { FLOATING_TYPES = 4 };
    tcase_add_loop_test(tests, every_stroke_writes_its_own_elements_and_no_others, 0,
                        FLOATING_TYPES);
}
