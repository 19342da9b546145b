/** @file
 * Tucker and CP decompositions, in the library `weft-decomp`.
 *
 * A is float or double, with at least two modes, at least one element, and any strides. A NaN or an
 * infinity in it is WEFT_ERROR_ARGUMENT. `options` and `report` may be NULL.
 *
 * `factors` holds one result per mode, a matrix of A's type with one row per index and one column
 * per component. Like every result, each that is NULL becomes a new tensor, which is last-order if
 * A is, and any other is written into.
 *
 * With one LAPACK on one machine, the same arguments give the same bits on any number of threads.
 * Partial products come from the context's allocator. Its workspace limit holds for each
 * contraction, and does not count them.
 */
#ifndef WEFT_DECOMP_H
#define WEFT_DECOMP_H

#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** The factors before the first sweep. That of mode 0 has no effect: the sweep sets it first. */
typedef enum weft_decomp_start {
    /** Leading left singular vectors: for Tucker those of weft_st_hosvd(), for CP those of each
     * unfolding, with random columns where the rank is above the extent. */
    WEFT_DECOMP_SINGULAR,
    WEFT_DECOMP_RANDOM, /**< Uniform from -1 to 1, drawn from the seed. */
    WEFT_DECOMP_GIVEN   /**< What `factors` holds. `factors[0]` may be NULL. */
} weft_decomp_start;

/** How well a model fits, and how it got there. */
typedef struct weft_decomp_report {
    double error;   /**< `norm(A - model) / norm(A)`, or 0 if A is all zeros. */
    double fit;     /**< `1 - error` */
    int sweeps;     /**< The sweeps that ran. */
    bool converged; /**< Whether the tolerance was met; for an HOSVD, true once it is complete. */
} weft_decomp_report;

/** Is called on the calling thread after each sweep, or after each mode of an HOSVD. The error so
 * far is an estimate, whose square may be off by a few roundings of 1. Returning false ends the
 * call with WEFT_ERROR_CANCELLED. */
typedef bool weft_decomp_progress(const weft_decomp_report *so_far, void *user);

/** How to start and when to stop. All zeros are the defaults. */
typedef struct weft_decomp_options {
    weft_decomp_start start; /**< The first factors. */
    uint64_t seed;           /**< Of the random numbers in a start. */
    int sweeps;              /**< The most sweeps. 0 means 500. */
    /** Stop once a sweep changes the relative error by at most this. 0 means to run all the sweeps;
     * or, if `sweeps` is 0 too, 1e-8 in double and 1e-6 in single precision. */
    double tolerance;
    weft_decomp_progress *progress; /**< May be NULL. */
    void *user;                     /**< Passed to `progress`. */
} weft_decomp_options;

/** @name Tucker
 * The model is the core times `factors[m]` along each mode `m`. `ranks` has the extents of the
 * core, each from 1 to that of A. A factor's columns are orthonormal, the most important first, and
 * the first entry of the largest magnitude in each is positive.
 * @{ */

/** The truncated higher-order SVD: each factor holds leading left singular vectors of A's
 * unfolding.
 *
 * If `max_error` is above 0, it chooses ranks that keep the relative error within it, as far as the
 * type's rounding allows. `ranks` may then be NULL, and otherwise caps them. Of the options, only
 * the callback has an effect. */
WEFT_API weft_status weft_hosvd(const weft_context *ctx, const weft_tensor *a, const int64_t *ranks,
                                double max_error, const weft_decomp_options *options,
                                weft_tensor **core, weft_tensor **factors,
                                weft_decomp_report *report);

/** The sequentially truncated weft_hosvd(), which shrinks A after each mode and so is faster. Modes
 * go by ascending `ranks[m] / extents[m]`, and then by number. */
WEFT_API weft_status weft_st_hosvd(const weft_context *ctx, const weft_tensor *a,
                                   const int64_t *ranks, double max_error,
                                   const weft_decomp_options *options, weft_tensor **core,
                                   weft_tensor **factors, weft_decomp_report *report);

/** Higher-order orthogonal iteration. A sweep sets each factor in turn, from mode 0 up, to the best
 * one for the others. */
WEFT_API weft_status weft_tucker(const weft_context *ctx, const weft_tensor *a,
                                 const int64_t *ranks, const weft_decomp_options *options,
                                 weft_tensor **core, weft_tensor **factors,
                                 weft_decomp_report *report);

/** The tensor that a core and one factor per mode stand for. The factors are only read. */
WEFT_API weft_status weft_tucker_reconstruct(const weft_context *ctx, const weft_tensor *core,
                                             weft_tensor *const *factors, weft_tensor **result);

/** @}
 * @name CP
 * The model is the sum over `r` of `weights[r]` times the outer product of the factors' columns
 * `r`.
 * @{ */

/** Alternating least squares, with sweeps from mode 0 up. `rank` is 1 to 32768, and may be above
 * the extents. The weights are 0 or more and descend. Every column has norm 1, and in all factors
 * but the last, its first entry of the largest magnitude is positive. */
WEFT_API weft_status weft_cp(const weft_context *ctx, const weft_tensor *a, int64_t rank,
                             const weft_decomp_options *options, weft_tensor **weights,
                             weft_tensor **factors, weft_decomp_report *report);

/** The tensor that the weights and `count` factors stand for. The factors are only read. A new
 * result is last-order if the first factor is. */
WEFT_API weft_status weft_cp_reconstruct(const weft_context *ctx, const weft_tensor *weights,
                                         int count, weft_tensor *const *factors,
                                         weft_tensor **result);

/** @} */

WEFT_END_DECLS

#endif
