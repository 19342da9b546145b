/** @file
 * The higher-order power method, which fits `lambda * u[0] o u[1] o ...` to a tensor.
 *
 * Each sweep sets every `u[m]` in turn to A times the conjugates of all the other vectors,
 * normalised. No sweep makes the fit worse, but it may settle at a local optimum.
 */
#ifndef WEFT_HOPM_H
#define WEFT_HOPM_H

#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** Where the power method starts. The start of `u[0]` is never used: the sweep sets it first. */
typedef enum weft_hopm_start {
    /** From the dominant left singular vector of each unfolding. With a tolerance or more than 10
     * sweeps, each is turned a little, to break any symmetry of A. */
    WEFT_HOPM_SINGULAR,
    WEFT_HOPM_GIVEN /**< From the caller's vectors, of any norm but zero. */
} weft_hopm_start;

/** How to start and when to stop. All zeros are the defaults. */
typedef struct weft_hopm_options {
    weft_hopm_start start; /**< The first vectors. */
    int sweeps;            /**< The most sweeps. 0 means 500. */
    /** Stop once a sweep changes lambda by at most `tolerance * lambda`. 0 means to run all the
     * sweeps; or, if `sweeps` is 0 too, 1e-12 in double and 1e-6 in single precision. */
    double tolerance;
} weft_hopm_options;

/** What the power method found, apart from the vectors. */
typedef struct weft_hopm_report {
    double lambda;  /**< The weight, 0 or more. The vectors carry the sign or phase. */
    int sweeps;     /**< The sweeps that ran. */
    bool converged; /**< Whether the tolerance was met. */
} weft_hopm_report;

/** Runs the method on A, which is real or complex floating and has at least one mode. `options` may
 * be NULL. `vectors[m]` has A's type and the extent of mode `m`, and receives `u[m]`, of norm 1.
 * With WEFT_HOPM_GIVEN it also holds the start.
 *
 * Fails with WEFT_ERROR_ARGUMENT if A holds a NaN or an infinity, or if lambda overflows. */
WEFT_API weft_status weft_iter_hopm(const weft_context *ctx, weft_iter a,
                                    const weft_hopm_options *options, const weft_iter *vectors,
                                    weft_hopm_report *report);

/** weft_iter_hopm() on tensors. `vectors` holds one result per mode: each that is NULL becomes a
 * new tensor of order 1. */
WEFT_API weft_status weft_hopm(const weft_context *ctx, const weft_tensor *a,
                               const weft_hopm_options *options, weft_tensor **vectors,
                               weft_hopm_report *report);

WEFT_END_DECLS

#endif
