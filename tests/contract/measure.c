/* Plans that are improved by timing. No test here depends on which candidate is the fastest. */
#include "contract/measure.h"
#include "contract/solvers/direct/direct.h"
#include "support/candidates.h"
#include "support/random.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>

/* Seconds. Measuring ends after a fixed number of rounds, long before this. */
static const double plenty = 1000;

static const struct {
    const char *spec;
    int64_t extents[LETTERS];
} cases[] = {{"ac,cb->ab", {70, 60, 50}},     {"bda,dc->abc", {20, 30, 5, 40}},
             {"cad,dcb->ab", {9, 8, 70, 60}}, {"acz,cbz->abz", {3, 3, 3, [25] = 900}},
             {"abc->b", {20, 30, 40}},        {"ab->ba", {50, 60}},
             {"ac,cb->ab", {3, 0, 5}}};

static char *run_and_keep(contraction *made, const weft_plan *plan)
{
    const operand *output = made->operands[made->count];
    const void *inputs[] = {made->labelled[0].iter.data, made->labelled[1].iter.data};
    memcpy(output->storage, made->initial, output->bytes);
    assert_ok(weft_plan_execute(plan, made->alpha, inputs, made->beta, output->iter.data));
    char *bits = malloc(output->bytes + 1);
    if (!bits)
        abort();
    return memcpy(bits, output->storage, output->bytes);
}

START_TEST(a_measured_plan_keeps_its_bits_and_leaves_the_data_alone)
{
    random_start(_i);
    contraction *made = contraction_create(cases[_i].spec, cases[_i].extents,
                                           _i % 2 ? WEFT_C64 : WEFT_F64, (arrangement)(_i % 4));
    const operand *output = made->operands[made->count];
    made->beta = weft_real(0.5);
    weft_plan *plan;
    assert_ok(
        weft_plan_create(NULL, made->count, made->labelled, made->labelled[made->count], &plan));
    char *before = run_and_keep(made, plan);
    assert_ok(weft_plan_measure(plan, plenty));
    ck_assert_mem_eq(before, output->storage, output->bytes);
    char *after = run_and_keep(made, plan);
    ck_assert(contraction_is_right(made));
    ck_assert_mem_eq(before, after, output->bytes);
    free(before), free(after);
    weft_plan_free(plan);
    contraction_free(made);
}
END_TEST

/* Single elements take several times as long as vectors, on any machine. */
START_TEST(measuring_replaces_a_poor_choice)
{
    static weft_product product;
    static weft_request request;
    contraction *made =
        contraction_create("ac,cb->ab", (int64_t[]){64, 48, 64}, WEFT_F32, FIRST_ORDER);
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.solver = "direct";
    assert_ok(weft_product_make("test", &ctx, 2, made->labelled, made->labelled[2], &product));
    weft_choice choices[WEFT_MOST_CHOICES];
    weft_product_request(&product, &request);
    weft_choice poor = choices[weft_list_choices(&request, choices) - 1];
    poor.variant = WEFT_DIRECT_ELEMENTS;
    weft_plan_choice(&request, poor, &product.chosen, NULL);
    product.ctx.solver = NULL;
    assert_ok(weft_product_measure(&product, 0, SIZE_MAX));
    ck_assert(weft_choices_equal(product.chosen.choice, poor));
    assert_ok(weft_product_measure(&product, plenty, SIZE_MAX));
    ck_assert(!weft_choices_equal(product.chosen.choice, poor));
    contraction_free(made);
}
END_TEST

START_TEST(a_measured_chain_keeps_its_bits_and_its_workspace_limit)
{
    enum { N = 90, LIMIT = 150 << 10 };
    random_start(20);
    operand *made[4];
    for (int i = 0; i < 4; i++)
        made[i] = operand_create(WEFT_F64, WEFT_SHAPE(N, N), ANY_LAYOUT);
    const weft_iter iters[] = {made[0]->iter, made[1]->iter, made[2]->iter};
    const void *inputs[] = {iters[0].data, iters[1].data, iters[2].data};
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.workspace_limit = LIMIT;
    weft_plan *plan;
    assert_ok(weft_einsum_plan(&ctx, "ab,bc,cd->ad", 3, iters, made[3]->iter, &plan));
    static double before[N * N];
    assert_ok(weft_plan_execute(plan, weft_int(1), inputs, weft_int(0), before));
    assert_ok(weft_plan_measure(plan, plenty));
    ck_assert_uint_le(weft_plan_workspace_size(plan), LIMIT);
    assert_ok(weft_plan_execute(plan, weft_int(1), inputs, weft_int(0), made[3]->iter.data));
    ck_assert_mem_eq(before, made[3]->iter.data, sizeof before);
    weft_plan_free(plan);
    for (int i = 0; i < 4; i++)
        operand_free(made[i]);
}
END_TEST

/* Refuses once `left` is used up, and counts the blocks that are out. */
typedef struct ration {
    int left, out;
} ration;

static void *allocate_rationed(size_t size, size_t alignment, void *user)
{
    ration *memory = user;
    if (memory->left-- <= 0)
        return NULL;
    memory->out++;
    return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static void release_rationed(void *block, size_t size, void *user)
{
    (void)size;
    ((ration *)user)->out--;
    free(block);
}

START_TEST(a_refusal_leaves_a_plan_that_works)
{
    contraction *made = contraction_create(cases[0].spec, cases[0].extents, WEFT_F64, FIRST_ORDER);
    ration memory = {1, 0};
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.allocator = (weft_allocator){allocate_rationed, release_rationed, &memory};
    weft_plan *plan;
    assert_ok(weft_plan_create(&ctx, 2, made->labelled, made->labelled[2], &plan));
    assert_fails(weft_plan_measure(NULL, 1), WEFT_ERROR_ARGUMENT, "plan is NULL");
    assert_fails(weft_plan_measure(plan, -1), WEFT_ERROR_ARGUMENT, "the budget is -1 seconds");
    assert_fails(weft_plan_measure(plan, NAN), WEFT_ERROR_ARGUMENT, "must be 0 or more");
    for (int granted = 0; granted < 3; granted++) {
        memory.left = granted;
        assert_fails(weft_plan_measure(plan, plenty), WEFT_ERROR_MEMORY, "out of memory");
        ck_assert_int_eq(memory.out, 1);
    }
    memory.left = 1;
    free(run_and_keep(made, plan));
    ck_assert(contraction_is_right(made));
    weft_plan_free(plan);
    contraction_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_measured_plan_keeps_its_bits_and_leaves_the_data_alone, 0,
                        COUNT(cases));
    tcase_add_test(tests, measuring_replaces_a_poor_choice);
    tcase_add_test(tests, a_measured_chain_keeps_its_bits_and_its_workspace_limit);
    tcase_add_test(tests, a_refusal_leaves_a_plan_that_works);
}
