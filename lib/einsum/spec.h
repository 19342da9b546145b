/* The parser of einsum expressions. It allocates nothing. */
#ifndef WEFT_EINSUM_SPEC_H
#define WEFT_EINSUM_SPEC_H

#include <weft/iter.h>

/* A character's label is its code point. The modes of "..." have those below 'A', counted from
 * the last. */
typedef int weft_labels[WEFT_MAX_ORDER];

typedef struct weft_spec_output {
    int order;
    weft_labels labels;
    int64_t extents[WEFT_MAX_ORDER];
} weft_spec_output;

/* Matches `spec` with the orders and extents of `count` inputs, which is at least 1. `labels` has
 * room for those of each input, or is NULL if they are not wanted. */
weft_status weft_spec_parse(const char *spec, int count, const weft_iter *inputs,
                            weft_labels *labels, weft_spec_output *output);

#endif
