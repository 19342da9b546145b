#include "example.h"

/* A type of the user's own. All that Weft needs of it is a multi-iterator. */
typedef struct image {
    float pixels[2][4][3]; /* row, column, colour */
} image;

static weft_iter image_iter(image *picture)
{
    static const int64_t extents[] = {2, 4, 3}, strides[] = {12, 3, 1};
    return (weft_iter){picture->pixels, WEFT_F32, 3, extents, strides, 0};
}

/* An algorithm of the user's own, for any order and layout. */
static int64_t count_above(weft_iter a, int mode, float limit)
{
    if (mode < 0)
        return *(float *)a.data > limit;
    int64_t count = 0;
    weft_stride_iter at = weft_iter_begin(a, mode, NULL), end = weft_iter_end(a, mode, NULL);
    for (; weft_stride_compare(at, end) < 0; at = weft_stride_advance(at, 1))
        count += count_above(weft_iter_move(a, at), mode - 1, limit);
    return count;
}

/* A fiber function, for the library's parallel recursion. */
static bool clip(const weft_stride_iter *fibers, int64_t length, int worker, void *user)
{
    (void)worker;
    float *values = fibers[0].base, limit = *(float *)user;
    for (int64_t i = 0; i < length; i++)
        if (values[i * fibers[0].stride] > limit)
            values[i * fibers[0].stride] = limit;
    return true;
}

int main(void)
{
    image picture;
    weft_iter a = image_iter(&picture);
    float limit = 20;
    check(weft_iter_iota(NULL, weft_int(0), a));
    printf("%d too bright\n", (int)count_above(a, a.order - 1, limit));
    check(weft_iter_for_each_fiber(NULL, 1, &a, WEFT_ANY_MODE, clip, &limit, WEFT_PARALLEL));
    printf("%d too bright\n", (int)count_above(a, a.order - 1, limit));

    /* The library's own operations take it too. */
    float weights[3] = {0.25F, 0.5F, 0.25F}, grey[2][4];
    weft_iter b = {weights, WEFT_F32, 1, (int64_t[]){3}, (int64_t[]){1}, 0};
    weft_iter c = {grey, WEFT_F32, 2, (int64_t[]){2, 4}, (int64_t[]){4, 1}, 0};
    check(weft_iter_ttv(NULL, a, b, 2, c));
    check(weft_iter_print(c, stdout));
    return 0;
}
