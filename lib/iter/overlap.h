/* Whether operands share memory. Shapes have been checked.
 *
 * The exact question is a bounded Diophantine equation. A search answers it for any operands that
 * come from slicing; if contrived strides exhaust its budget, the answer is "they overlap". */
#ifndef WEFT_ITER_OVERLAP_H
#define WEFT_ITER_OVERLAP_H

#include <weft/iter.h>

/* The bytes from `low` up to `high`, counted from the data pointer, hold all the elements. */
typedef struct weft_span {
    int64_t low, high;
} weft_span;

weft_span weft_span_of(const weft_iter *iter);

static inline bool weft_spans_meet(const void *a, weft_span in_a, const void *b, weft_span in_b)
{
    int64_t distance = (int64_t)((uintptr_t)b - (uintptr_t)a);
    return distance < in_a.high - in_b.low && distance > in_a.low - in_b.high;
}

/* Whether a and b share a byte. Interleaved views of one tensor do not. */
bool weft_overlap(const weft_iter *a, const weft_iter *b);

/* A mode along which two indices reach one element, or -1 if there is none. */
int weft_self_overlap(const weft_iter *iter);

#endif
