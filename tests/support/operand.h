/* Operands for tests, built and read without the library. */
#ifndef TESTS_SUPPORT_OPERAND_H
#define TESTS_SUPPORT_OPERAND_H

#include <weft/iter.h>

typedef enum arrangement {
    FIRST_ORDER,
    LAST_ORDER,
    ANY_LAYOUT, /* dense, in a random layout */
    ANY_STRIDES /* a random layout with gaps, steps and reversed modes */
} arrangement;

typedef enum guard_side { GUARD_AT_RANDOM, GUARD_BEFORE, GUARD_AFTER } guard_side;

/* Sets where the operands made from now on touch their inaccessible page. */
void operands_touch(guard_side side);

/* Its storage begins or ends at an inaccessible page, by default at random. */
typedef struct operand {
    weft_iter iter;
    int64_t size; /* in elements */
    int64_t extents[WEFT_MAX_ORDER], strides[WEFT_MAX_ORDER];
    char *storage; /* the elements and the gaps between them */
    size_t bytes;
    char *mapping;
    size_t mapped;
} operand;

/* Makes an operand of a numeric type whose whole storage is random: floating parts from -1 to 1,
 * and integers over their full range. */
operand *operand_create(weft_dtype dtype, int order, const int64_t *extents, arrangement kind);

void operand_free(operand *made);

/* The element at a position in index order, where mode 0 is the fastest. */
void *element_at(weft_iter iter, int64_t position);

/* Real or complex floating elements, as complex doubles. */
double _Complex floating_load(weft_dtype dtype, const void *element);
void floating_store(weft_dtype dtype, void *element, double _Complex value);

#endif
