/* The checked operands of a network, in a form that is the same whatever labels the caller chose:
 * labels count from 0 in order of appearance, a diagonal is one mode, and extents of 1 are gone. */
#ifndef WEFT_EINSUM_GRAPH_H
#define WEFT_EINSUM_GRAPH_H

#include <weft/plan.h>

/* A tensor's modes, fastest first. Their extents are those of the labels. */
typedef struct weft_term {
    int order;
    bool conjugate;
    int labels[WEFT_MAX_ORDER];
    int64_t strides[WEFT_MAX_ORDER];
} weft_term;

typedef struct weft_label {
    int name;          /* the caller's */
    int uses;          /* the terms that have it, the output included */
    int operand, mode; /* where the extent comes from */
    int64_t extent;
} weft_label;

typedef struct weft_graph {
    const char *operation;
    const weft_allocator *allocator;
    weft_dtype dtype;
    bool empty; /* some extent is 0 */
    int count;  /* of inputs */
    int label_count;
    weft_term *terms; /* the inputs, then the output */
    weft_label *labels;
    size_t bytes; /* of the one allocation */
} weft_graph;

/* `operation` and `allocator` outlive the graph. Free it also after a failure. */
weft_status weft_graph_make(const char *operation, const weft_allocator *allocator, int count,
                            const weft_operand *inputs, const weft_operand *output,
                            weft_graph *graph);

void weft_graph_free(const weft_graph *graph);

/* The position of a label in a list, or -1. */
static inline int weft_find_label(int count, const int *labels, int label)
{
    while (count-- > 0 && labels[count] != label)
        continue;
    return count;
}

/* The mode of a term that has this label, or -1. */
static inline int weft_term_mode(const weft_term *term, int label)
{
    return weft_find_label(term->order, term->labels, label);
}

#endif
