/* The leaves that move a small part of an operand into another layout, with no tables. All steps
 * are in bytes. They touch exactly the elements, but may move some of them twice. */
#ifndef WEFT_KERNELS_PRODUCT_RELAY_H
#define WEFT_KERNELS_PRODUCT_RELAY_H

#include "kernels/isa.h"

/* The source has `count` fibers of `length` adjacent elements. All is done `repeats` times. */
typedef struct weft_fibers {
    int64_t count, length;
    int64_t from_step, to_step; /* between the fibers of the source, and those of the target */
    int64_t repeats, from_repeat, to_repeat;
} weft_fibers;

typedef void weft_relay_leaf(const weft_fibers *fibers, const char *from, char *to);

/* A record is a fiber that is shorter than a vector, and follows the one before without a gap. */
enum { WEFT_LONGEST_RECORD = 8 };

/* For elements of one size. All but the first transpose: the target has `length` fibers of `count`
 * elements. */
typedef struct weft_relay_leaves {
    weft_relay_leaf *copy;
    /* `count` is at least a vector and `length` half of one. They walk the source in order, or the
     * target. */
    weft_relay_leaf *transpose_by_source, *transpose_by_target;
    /* `length` is at least a vector and `count` half of one. */
    weft_relay_leaf *transpose_into_halves;
    /* By the length of the records that the source has, or the target. The other side's fibers are
     * at least a vector long. NULL where a record would not be shorter than a vector. */
    weft_relay_leaf *split[WEFT_LONGEST_RECORD + 1], *merge[WEFT_LONGEST_RECORD + 1];
} weft_relay_leaves;

/* For elements of 4, 8 and 16 bytes. */
#define WEFT_DECLARE_RELAY_LEAVES(isa, suffix)                                                     \
    extern const weft_relay_leaves weft_relay_leaves_##suffix[3];
WEFT_FOR_EACH_ISA(WEFT_DECLARE_RELAY_LEAVES)

#endif
