/* The operations and bytes that a case needs, counted without the library. */
#include "shapes.h"

#include <math.h>
#include <string.h>

typedef uint64_t label_set;

static label_set labels_of(const char *term)
{
    label_set labels = 0;
    for (; *term; term++)
        labels |= (label_set)1 << bench_label(*term);
    return labels;
}

static double size_of(const bench_shape *shape, label_set labels)
{
    double size = 1;
    for (int label = 0; labels; label++, labels >>= 1)
        size *= labels & 1 ? (double)shape->extents[label] : 1;
    return size;
}

/* The multiplications in the best order of products of two. A subset of the inputs is a bit mask.
 */
static double fewest_terms(const bench_shape *shape)
{
    const int all = (1 << shape->count) - 1;
    label_set kept[1 << MOST_INPUTS] = {0}; /* the modes of each subset's product */
    double fewest[1 << MOST_INPUTS] = {0};
    for (int subset = 1; subset <= all; subset++) {
        label_set inside = 0, outside = labels_of(shape->terms[shape->count]);
        for (int i = 0; i < shape->count; i++)
            *(subset >> i & 1 ? &inside : &outside) |= labels_of(shape->terms[i]);
        bool single = (subset & (subset - 1)) == 0;
        kept[subset] = single ? inside : inside & outside;
        fewest[subset] = single ? 0 : INFINITY;
        for (int part = (subset - 1) & subset; part; part = (part - 1) & subset) {
            int rest = subset ^ part;
            fewest[subset] = fmin(fewest[subset], fewest[part] + fewest[rest] +
                                                      size_of(shape, kept[part] | kept[rest]));
        }
    }
    return fewest[all];
}

/* Whether swapping the inputs only swaps modes of the output, so that half of it gives the rest. */
static bool is_gram(const bench_shape *shape)
{
    const char *a = shape->terms[0], *b = shape->terms[1], *c = shape->terms[2];
    if (!shape->same || strcmp(a, b) == 0)
        return false;
    for (int mode = 0; a[mode]; mode++)
        if (a[mode] != b[mode] && (!strchr(c, a[mode]) || !strchr(c, b[mode]) ||
                                   strchr(b, a[mode]) || strchr(a, b[mode])))
            return false;
    return true;
}

bench_result bench_shape_work(const bench_shape *shape)
{
    bench_result work = {.name = shape->name, .family = shape->family, .dtype = shape->dtype};
    int per_term = shape->dtype == WEFT_C64 || shape->dtype == WEFT_C128 ? 8 : 2;
    work.flops = per_term * fewest_terms(shape) / (is_gram(shape) ? 2 : 1);
    for (int i = shape->same; i <= shape->count; i++) {
        double size = size_of(shape, labels_of(shape->terms[i]));
        *(i < shape->count ? &work.read : &work.write) +=
            size * (double)weft_dtype_size(shape->dtype);
    }
    return work;
}
