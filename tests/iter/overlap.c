#include "iter/overlap.h"
#include "iter/check.h"
#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

enum { ARENA = 4096, ROUNDS = 3000 };

static weft_iter random_iter(char *arena, int64_t *extents, int64_t *strides)
{
    weft_iter iter = {.dtype = WEFT_OPAQUE, .extents = extents, .strides = strides};
    iter.data = arena + ARENA / 2 + random_between(-20, 20);
    iter.order = (int)random_between(0, 3);
    iter.element_size = (size_t)random_between(1, 3);
    for (int mode = 0; mode < iter.order; mode++) {
        extents[mode] = random_between(0, 5);
        strides[mode] = random_between(-14, 14);
    }
    return iter;
}

/* Marks the operand's bytes, and returns whether any was marked `before`. */
static bool mark(weft_iter iter, char before, char after)
{
    bool met = false;
    for (int64_t i = 0; i < weft_count_elements(&iter); i++) {
        char *element = element_at(iter, i);
        met |= memchr(element, before, iter.element_size) != NULL;
        memset(element, after, iter.element_size);
    }
    return met;
}

START_TEST(overlap_is_exact_for_any_strides)
{
    random_start(0);
    for (int round = 0; round < ROUNDS; round++) {
        char arena[ARENA] = {0};
        int64_t shapes[4][3];
        weft_iter a = random_iter(arena, shapes[0], shapes[1]);
        weft_iter b = random_iter(arena, shapes[2], shapes[3]);
        ck_assert_int_eq(weft_self_overlap(&a) >= 0, mark(a, 1, 1));
        ck_assert_int_eq(weft_overlap(&a, &b), mark(b, 1, 2));
    }
}
END_TEST

START_TEST(large_interleaved_views_do_not_overlap)
{
    static double data[2];
    int64_t extents[] = {5000, 10000, 300}, strides[] = {2, 10000, 100000000};
    weft_iter even = {data, WEFT_F64, 3, extents, strides, 0}, odd = even;
    odd.data = data + 1;
    ck_assert(!weft_overlap(&even, &odd));
    ck_assert(weft_overlap(&even, &even));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, overlap_is_exact_for_any_strides);
    tcase_add_test(tests, large_interleaved_views_do_not_overlap);
}
