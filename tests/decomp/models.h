/* Models for the tests of the decompositions, with oracles that work element by element. */
#ifndef TESTS_DECOMP_MODELS_H
#define TESTS_DECOMP_MODELS_H

#include "support/tensors.h"

#include <weft/decomp.h>

typedef enum method { HOSVD, ST_HOSVD, HOOI, CP, METHODS } method;

typedef struct model {
    weft_tensor *middle; /* the core or the weights */
    weft_tensor *factors[WEFT_MAX_ORDER];
    weft_decomp_report report;
} model;

/* CP takes `ranks[0]`. */
weft_status decompose(method how, const weft_context *ctx, const weft_tensor *a,
                      const int64_t *ranks, const weft_decomp_options *options, model *fitted);
/* For CP and HOOI. */
weft_status decompose_with(method how, const weft_context *ctx, const weft_tensor *a,
                           const int64_t *ranks, const weft_decomp_options *options,
                           const weft_decomp_settings *settings, model *fitted);
weft_decomp_settings *new_settings(void);
void model_free(model *fitted);

/* Numbers from -1 to 1, in a random layout or view. */
weft_tensor *noise(weft_dtype dtype, int order, const int64_t *extents);
model random_model(method how, weft_dtype dtype, int order, const int64_t *extents,
                   const int64_t *ranks);

/* What the model stands for, plus noise of at most `level`, in a random layout or view. */
weft_tensor *planted(const model *source, double level);

double entry(const weft_tensor *matrix, int64_t row, int64_t column);
double column_product(const weft_tensor *a, int64_t first, const weft_tensor *b, int64_t second);

/* norm(a - model) / norm(a), or the plain norm if a is zero. */
double true_error(const model *fitted, const weft_tensor *a);

/* Whether the first entry of the largest magnitude in each column is positive. */
bool signs_are_fixed(const weft_tensor *factor);

bool same_bits(const model *first, const model *second);

static inline double rounding_of(weft_dtype dtype)
{
    return dtype == WEFT_F32 ? 1e-5 : 1e-13;
}

#endif
