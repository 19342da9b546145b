/* Operands for calls whose allocations are refused, and a record of all that a call could change.
 */
#ifndef TESTS_HARDENING_SCENE_H
#define TESTS_HARDENING_SCENE_H

#include "support/tensors.h"

enum { MOST_RESULTS = 4 };

/* With the plain context, then with one that splits and blocks even these small operands. */
enum { VARIANTS = 2 };

/* Its tensors hold doubles, and all come from the allocator of `ctx`. */
extern struct scene {
    weft_context *ctx;
    weft_tensor *a, *b;                    /* {4, 5, 6}: first-order and last-order */
    weft_tensor *vectors[3], *matrices[3]; /* {n} and {n, n} for each extent n of those */
    weft_tensor *factors[3], *weights;     /* {n, 3} and {3} */
    weft_tensor *own;                      /* like b, in storage that it may replace */
    weft_tensor *results[MOST_RESULTS];
    union {
        bool truth;
        int64_t index[3];
        double real;
        weft_scalar scalar;
        weft_plan *plan;
        struct DLManagedTensor *managed;
        struct DLManagedTensorVersioned *versioned;
        weft_hopm_report report;
        char bytes[64];
    } answers[2];
} scene;

void scene_open(int variant);

/* Frees everything, and asserts that the allocator has all its memory back. */
void scene_close(void);

void free_results(void);

/* Overwrites the results, so that writing them again would show. */
void spoil_results(void);

/* Moves the first result onto the memory of `a`, one element further on. */
void overlap_result(void);

/* Makes the call with its first allocation refused, then its second, and so on until it has no
 * more. Each refusal must give WEFT_ERROR_MEMORY and leave the scene and the books as they were. */
#define EXHAUST(call)                                                                              \
    for (start_refusing(); was_refused(#call, call);) {                                            \
    }

/* The same for a call that has to allocate. */
#define EXHAUST_SOME(call)                                                                         \
    do {                                                                                           \
        EXHAUST(call)                                                                              \
        assert_refusals(#call);                                                                    \
    } while (0)

/* For a call that gives tensors: into new ones, into those, and into one that overlaps `a`. */
#define EXHAUST_RESULTS(call)                                                                      \
    do {                                                                                           \
        free_results();                                                                            \
        EXHAUST_SOME(call);                                                                        \
        spoil_results();                                                                           \
        EXHAUST(call)                                                                              \
        overlap_result();                                                                          \
        EXHAUST(call)                                                                              \
    } while (0)

void start_refusing(void);
bool was_refused(const char *call, weft_status status);
void assert_refusals(const char *call);

#endif
