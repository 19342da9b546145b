/* A planned contraction of one or two inputs. Public plans and one-off calls are made of these. */
#ifndef WEFT_CONTRACT_PRODUCT_H
#define WEFT_CONTRACT_PRODUCT_H

#include "contract/tables.h"
#include "iter/overlap.h"
#include "runtime/workspace.h"

typedef enum weft_method {
    WEFT_METHOD_NOTHING, /* the output is empty */
    WEFT_METHOD_SCALE,   /* the sum is empty */
    WEFT_METHOD_UPDATE,  /* one input and no sum: a transposition */
    WEFT_METHOD_DIRECT,  /* one small block, whose tables are in the product */
    WEFT_METHOD_BLOCKED
} weft_method;

/* Enough for the tables of anything that takes only a few microseconds. */
enum { WEFT_DIRECT_TABLE_BYTES = 12 << 10 };

/* It points into itself, so it cannot be moved. It holds no resources. */
typedef struct weft_product {
    const char *operation; /* for messages; outlives the product */
    weft_context ctx;
    weft_method method;
    weft_element one; /* of the operands' type */

    /* As the caller gave them, without data. B is unused for one input. */
    weft_operand operands[WEFT_OPERANDS];
    weft_span spans[WEFT_OPERANDS];
    struct {
        int64_t extents[WEFT_MAX_ORDER], strides[WEFT_MAX_ORDER];
        int labels[WEFT_MAX_ORDER];
    } modes[WEFT_OPERANDS];

    weft_schedule schedule;
    size_t worker_bytes;   /* for the blocked method */
    size_t packed_a_bytes; /* for the direct one */
    weft_tables tables;
    int64_t table_memory[WEFT_DIRECT_TABLE_BYTES / sizeof(int64_t)];
} weft_product;

/* Checks and plans. `count` is 1 or 2, and no data is read. Allocates nothing. */
weft_status weft_product_make(const char *operation, const weft_context *ctx, int count,
                              const weft_operand *inputs, weft_operand output,
                              weft_product *product);

/* The workspace for running on `workers` threads when no operands overlap. */
size_t weft_product_workspace(const weft_product *product, int workers);

/* `supplied` is the caller's workspace, or NULL to allocate it. */
weft_status weft_product_execute(const weft_product *product, const weft_buffer *supplied,
                                 weft_scalar alpha, const void *const *inputs, weft_scalar beta,
                                 void *output);

/* Errors are left in the stream. */
void weft_product_print(const weft_product *product, FILE *stream);

/* The stack that the direct method packs into. */
enum { WEFT_DIRECT_PACKED_BYTES = 32 << 10 };

/* The bytes of one chunk's partial sums, or 0 if the sum is not cut. */
size_t weft_partial_bytes(const weft_schedule *schedule);

#endif
