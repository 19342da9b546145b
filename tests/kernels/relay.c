/* Each leaf of the relays, alone. */
#include "leaves.h"

enum { REPEATS = 2, FAR = ROOM / REPEATS };

/* A side's fibers follow each other without a gap if it is `dense`. */
static void check_leaf(scene *s, weft_relay_leaf *leaf, int64_t count, int64_t length,
                       bool transposes, const bool dense[2])
{
    const int64_t size = s->size;
    const weft_fibers fibers = {
        .count = count,
        .length = length,
        .from_step = (length + !dense[0] * random_between(0, 3)) * size,
        .to_step = ((transposes ? count : length) + !dense[1] * random_between(0, 3)) * size,
        .repeats = REPEATS,
        .from_repeat = FAR - size,
        .to_repeat = FAR};
    next_pass(s);
    for (int64_t repeat = 0; repeat < REPEATS; repeat++)
        for (int64_t i = 0; i < count; i++)
            for (int64_t j = 0; j < length; j++)
                memcpy(s->expected + repeat * fibers.to_repeat + size +
                           (transposes ? j * fibers.to_step + i * size
                                       : i * fibers.to_step + j * size),
                       s->a + repeat * fibers.from_repeat + i * fibers.from_step + j * size,
                       (size_t)size);
    leaf(&fibers, s->a, s->c + size);
    ck_assert_msg(memcmp(s->c, s->expected, ROOM) == 0, "%s, %d x %d", weft_dtype_name(s->dtype),
                  (int)count, (int)length);
}

static void check_all(scene *s, const weft_product_kernels *kernels)
{
    static const bool gaps[] = {false, false}, source[] = {true, false}, target[] = {false, true};
    const weft_relay_leaves *leaves = &kernels->relay[s->size / 8];
    const int64_t lanes = kernels->lanes;
    /* Every element must differ from those that could take its place. */
    for (int64_t at = 0; at < ROOM; at += 4)
        memcpy(s->a + at, &(int32_t){(int32_t)at}, 4);
    ck_assert((leaves->transpose_by_source != NULL) == (lanes > 1));
    for (int64_t length = 1; length <= 2 * lanes + 1; length++) {
        int64_t whole = lanes + random_between(0, lanes + 1);
        check_leaf(s, leaves->copy, random_between(1, 3), length, false, gaps);
        if (lanes > 1 && length >= lanes / 2) {
            check_leaf(s, leaves->transpose_by_source, whole, length, true, gaps);
            check_leaf(s, leaves->transpose_by_target, whole, length, true, gaps);
            check_leaf(s, leaves->transpose_into_halves, length, whole, true, gaps);
        }
        if (length > 1 && length < lanes && length <= WEFT_LONGEST_RECORD) {
            check_leaf(s, leaves->split[length], whole, length, true, source);
            check_leaf(s, leaves->merge[length], length, whole, true, target);
        }
    }
}

START_TEST(every_relay_moves_its_own_elements_and_no_others)
{
    on_every_isa(_i, check_all);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_relay_moves_its_own_elements_and_no_others, 0,
                        COUNT(leaf_dtypes));
}
