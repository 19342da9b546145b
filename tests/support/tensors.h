/* Tensors for tests. Their elements are set and read through element_at, not by the library. */
#ifndef TESTS_SUPPORT_TENSORS_H
#define TESTS_SUPPORT_TENSORS_H

#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

#include <complex.h>

/* The number at a position in index order. Of the integers, only int32, int64 and bool. */
double complex number_at(const weft_tensor *tensor, int64_t position);
void set_number_at(weft_tensor *tensor, int64_t position, double complex value);

/* A tensor that holds 1, 2, 3, ... in index order. */
weft_tensor *counting_tensor(weft_dtype dtype, int order, const int64_t *extents,
                             const int *layout);

/* A first-order double tensor of these numbers in index order. */
weft_tensor *tensor_of(int order, const int64_t *extents, const double *numbers);

/* A tensor, or a strided or reversed view, in a random layout with random offsets. Its parts are
 * whole numbers from -3 to 3, so that sums of products are exact in any order. */
weft_tensor *random_tensor(weft_dtype dtype, int order, const int64_t *extents);

/* An order up to `most`, and extents up to 4 that are now and then 0. */
int random_shape(int most, int64_t *extents);

/* One of the four floating types, int32 or int64. */
weft_dtype random_arithmetic_type(void);

/* One that splits even tiny work, over 1, 2, 3 or 8 threads. */
weft_context random_context(void);

/* The multi-index, from 0, of a position in index order, and back. */
void index_of_position(const weft_tensor *tensor, int64_t position, int64_t *index);
int64_t position_of_index(const weft_tensor *tensor, const int64_t *index);

/* The list has exactly these entries, of which the tensor's order is the count. */
#define assert_list(tensor, query, ...)                                                            \
    ck_assert_msg(list_is(weft_tensor_order(tensor), query(tensor), WEFT_INDEX(__VA_ARGS__)),      \
                  "%s of %s are not %s", #query, #tensor, #__VA_ARGS__)
#define assert_extents(tensor, ...) assert_list(tensor, weft_tensor_extents, __VA_ARGS__)
#define assert_strides(tensor, ...) assert_list(tensor, weft_tensor_strides, __VA_ARGS__)
#define assert_offsets(tensor, ...) assert_list(tensor, weft_tensor_offsets, __VA_ARGS__)
#define assert_layout(tensor, ...)                                                                 \
    ck_assert_msg(layout_is(tensor, WEFT_INDEX(__VA_ARGS__)), "the layout is not " #__VA_ARGS__)

/* The tensor holds exactly these whole numbers, in index order. */
#define assert_numbers(tensor, ...)                                                                \
    ck_assert_msg(numbers_are(tensor, WEFT_INDEX(__VA_ARGS__)), "%s is not %s", #tensor,           \
                  #__VA_ARGS__)

bool list_is(int order, const int64_t *list, int count, const int64_t *expected);
bool layout_is(const weft_tensor *tensor, int count, const int64_t *expected);
bool numbers_are(const weft_tensor *tensor, int count, const int64_t *expected);

/* An allocator's books. It refuses its call number `failing`, counted from 1. */
typedef struct ledger {
    int64_t calls, failing;
    size_t held, peak;
} ledger;

/* The default context, with an allocator that keeps these books. */
weft_context ledger_context(ledger *books);

/* Frees each of the tensors. */
#define free_tensors(...)                                                                          \
    free_tensor_list(COUNT(((void *[]){__VA_ARGS__})), (weft_tensor *[]){__VA_ARGS__})
void free_tensor_list(int count, weft_tensor **tensors);

#endif
