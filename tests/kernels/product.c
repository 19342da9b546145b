/* Each leaf of a contraction that reads tables, alone. */
#include "leaves.h"
#include "support/leaf_blocks.h"

typedef struct trial {
    scene *s;
    const weft_product_kernels *kernels;
    int microtiles;
} trial;

static leaf_tables tables;

static weft_pass pass_of(scene *s)
{
    return (weft_pass){.a = s->a, .b = s->b, .c = s->c, .scaling = &s->scaling};
}

static void check_microtile(leaf_shape is, void *argument)
{
    trial *on = argument;
    scene *s = on->s;
    leaf_microtile(is, &tables);
    next_pass(s);
    for (int64_t j = 0; j < is.columns; j++)
        for (int64_t i = 0; i < leaf_height(is); i++) {
            double complex sum = 0;
            for (int64_t k = 0; k < is.terms; k++)
                sum += term(s, leaf_in_a(is, i, k) * is.size, leaf_in_b(is, i, j, k) * is.size);
            expect(s, (i + j * leaf_height(is)) * is.size, sum);
        }
    weft_pass pass = pass_of(s);
    on->kernels->multiply(&tables.block, &pass);
    ck_assert_msg(is_as_expected(s), "%s %s, form %d, %d x %d%s", weft_isa_name(on->kernels->isa),
                  weft_dtype_name(s->dtype), is.form, is.rows, is.columns,
                  is.panel ? ", a panel" : "");
    on->microtiles++;
}

static void check_microtiles(scene *s, const weft_product_kernels *kernels)
{
    trial on = {s, kernels, 0};
    int parts = weft_dtype_kind(s->dtype) == WEFT_KIND_COMPLEX ? 2 : 1;
    leaf_each_microtile(kernels, parts, (leaf_shape){.terms = 19, .size = s->size}, check_microtile,
                        &on);
    ck_assert_int_ge(on.microtiles, 20);
}

START_TEST(every_microtile_of_every_form_multiplies)
{
    on_every_isa(_i, check_microtiles);
}
END_TEST

static void check_packing(scene *s, const weft_product_kernels *kernels)
{
    const int64_t size = s->size, height = (int64_t)LEAF_ROWS * kernels->lanes;
    for (const leaf_source *from = leaf_sources; from < leaf_sources + COUNT(leaf_sources);
         from++) {
        leaf_packing(*from, size, kernels->lanes, &tables);
        next_pass(s);
        for (int64_t j = 0; j < LEAF_COLUMNS; j++)
            for (int64_t i = 0; i < height; i++)
                memcpy(s->expected + (i + j * height) * size,
                       s->a + (i * from->lane + j * from->column) * size, (size_t)size);
        kernels->pack(&tables.packing, s->a, s->c, &(weft_prefetch){.quota = 0});
        ck_assert_msg(is_as_expected(s), "%s, %s", weft_isa_name(kernels->isa), from->name);
    }
}

START_TEST(packing_gathers_whole_vectors)
{
    on_every_isa(_i, check_packing);
}
END_TEST

static void check_unstaging(scene *s, const weft_product_kernels *kernels)
{
    static _Alignas(WEFT_LINE) char kept[LEAF_ROWS * LEAF_LANES * WEFT_LINE];
    const int64_t size = s->size, height = (int64_t)LEAF_ROWS * kernels->lanes;
    leaf_unstaging(size, kernels->lanes, kept, &tables);
    for (int round = 0; round < 12; round++) {
        int64_t start = round % 2 * size;
        next_pass(s);
        s->alpha = 1; /* the microtiles have applied it */
        for (int64_t i = 0; i < height; i++)
            for (int64_t slice = 0; slice < LEAF_TERMS; slice++)
                expect(s, start + (slice + i * LEAF_TERMS) * size,
                       get(s, s->a + (i + slice * height) * size));
        weft_pass pass = pass_of(s);
        pass.c += start;
        pass.stream = s->scaling.beta_is_zero && round >= 4;
        kernels->unstage(&tables.unstaging, &pass);
        kernels->fence();
        ck_assert_msg(is_as_expected(s), "%s, round %d", weft_isa_name(kernels->isa), round);
    }
}

START_TEST(unstaging_transposes_into_runs_at_any_alignment)
{
    on_every_isa(_i, check_unstaging);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_microtile_of_every_form_multiplies, 0, COUNT(leaf_dtypes));
    tcase_add_loop_test(tests, packing_gathers_whole_vectors, 0, COUNT(leaf_dtypes));
    tcase_add_loop_test(tests, unstaging_transposes_into_runs_at_any_alignment, 0,
                        COUNT(leaf_dtypes));
}
