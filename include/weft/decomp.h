/** @file
 * Tucker, CP and tensor-train decompositions, the SVD and QR, in the library `weft-decomp`.
 *
 * A is float or double or, except for CP, complex. It has at least one element, any strides, and
 * except for the SVD and QR at least two modes. An infinity in it is WEFT_ERROR_ARGUMENT, and so is
 * a NaN that does not mark a gap. `options`, `settings` and `report` may be NULL.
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
     * unfolding, with random columns where the rank is above the extent. With a tolerance or
     * more than 10 sweeps, they are turned a little, by the seed, to break any symmetry of A. */
    WEFT_DECOMP_SINGULAR,
    WEFT_DECOMP_RANDOM, /**< Uniform from -1 to 1, drawn from the seed. */
    /** What `factors` holds. `factors[0]` may be NULL. If it and the core or weights are given too,
     * that model fills any gaps at first, so an earlier fit is resumed. */
    WEFT_DECOMP_GIVEN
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
     * or, if `sweeps` is 0 too, 1e-8 in double and 1e-6 in single precision, and less while the
     * error still falls by a part in 10000 of itself. */
    double tolerance;
    weft_decomp_progress *progress; /**< May be NULL. */
    void *user;                     /**< Passed to `progress`. */
} weft_decomp_options;

/** @name Settings
 * What weft_tucker_with() and weft_cp_with() take beside the options. Any number of calls may use
 * the same settings at once, as long as none changes them meanwhile.
 * @{ */

/** Gaps, constraints, several starts and warnings. */
typedef struct weft_decomp_settings weft_decomp_settings;

/** Makes settings that ask for none of them. Fails only for lack of memory. */
WEFT_API weft_status weft_decomp_settings_create(weft_decomp_settings **settings);

/** Frees settings. NULL is allowed. */
WEFT_API void weft_decomp_settings_free(weft_decomp_settings *settings);

/** Says which entries are missing: with `nan` each NaN, and with a `mask` each where that is false.
 * The mask is NULL, or a bool tensor with A's extents, which is not copied and must outlive its
 * use. The error and the norm of A are then those of the observed entries. */
WEFT_API weft_status weft_decomp_set_missing(weft_decomp_settings *settings, bool nan,
                                             const weft_tensor *mask);

/** As the count of weft_decomp_set_nonnegative(): all modes, however many A has. */
#define WEFT_EVERY_MODE (-1)

/** Keeps the CP factors of `count` modes from being negative. Their starts are the magnitudes of
 * the usual ones. The last of the other factors carries the signs. */
WEFT_API weft_status weft_decomp_set_nonnegative(weft_decomp_settings *settings, int count,
                                                 const int *modes);

/** Fits so many times, and keeps the best model with its report. The first start is that of the
 * options, and the others are random, from the following seeds. */
WEFT_API weft_status weft_decomp_set_starts(weft_decomp_settings *settings, int starts);

/** Is called on the calling thread with a sentence about data that is usable but doubtful, such as
 * a slice with no observed entry. The wording may change. */
typedef void weft_decomp_warning(const char *message, void *user);

/** Sets who hears of warnings. NULL, the default, drops them. */
WEFT_API weft_status weft_decomp_set_warning(weft_decomp_settings *settings,
                                             weft_decomp_warning *warning, void *user);

/** @}
 * @name Tucker
 * The model is the core times `factors[m]` along each mode `m`. `ranks` has the extents of the
 * core, each from 1 to that of A. A factor's columns are orthonormal, the most important first, and
 * the first entry of the largest magnitude in each is real and positive.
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

/** weft_tucker() with gaps or several starts. */
WEFT_API weft_status weft_tucker_with(const weft_context *ctx, const weft_tensor *a,
                                      const int64_t *ranks, const weft_decomp_options *options,
                                      const weft_decomp_settings *settings, weft_tensor **core,
                                      weft_tensor **factors, weft_decomp_report *report);

/** The tensor that a core and one factor per mode stand for. The factors are only read. */
WEFT_API weft_status weft_tucker_reconstruct(const weft_context *ctx, const weft_tensor *core,
                                             weft_tensor *const *factors, weft_tensor **result);

/** @}
 * @name CP
 * The model is the sum over `r` of `weights[r]` times the outer product of the factors' columns
 * `r`.
 * @{ */

/** Alternating least squares, with sweeps from mode 0 up, and extrapolation between them from the
 * tenth on. `rank` is 1 to 32768, and may be above
 * the extents. The weights are 0 or more and descend. Every column has norm 1, and in all factors
 * but the last, its first entry of the largest magnitude is positive. */
WEFT_API weft_status weft_cp(const weft_context *ctx, const weft_tensor *a, int64_t rank,
                             const weft_decomp_options *options, weft_tensor **weights,
                             weft_tensor **factors, weft_decomp_report *report);

/** weft_cp() with gaps, non-negative factors or several starts. */
WEFT_API weft_status weft_cp_with(const weft_context *ctx, const weft_tensor *a, int64_t rank,
                                  const weft_decomp_options *options,
                                  const weft_decomp_settings *settings, weft_tensor **weights,
                                  weft_tensor **factors, weft_decomp_report *report);

/** The tensor that the weights and `count` factors stand for. The factors are only read. A new
 * result is last-order if the first factor is. */
WEFT_API weft_status weft_cp_reconstruct(const weft_context *ctx, const weft_tensor *weights,
                                         int count, weft_tensor *const *factors,
                                         weft_tensor **result);

/** @}
 * @name Tensor train
 * The model has one core per mode, of extents `rank before x extent x rank after`, where the first
 * and the last rank are 1. An element is the product of the matrices that its indices select.
 * @{ */

/** TT-SVD, from mode 0 up. `ranks` has one entry fewer than A has modes, each the most that is
 * wanted: a rank is lower where the extents allow no more. `max_error` and the options are as for
 * weft_hosvd(). Every core but the last has orthonormal columns, with its first two modes as the
 * rows. */
WEFT_API weft_status weft_tt(const weft_context *ctx, const weft_tensor *a, const int64_t *ranks,
                             double max_error, const weft_decomp_options *options,
                             weft_tensor **cores, weft_decomp_report *report);

/** The tensor that `count` cores stand for. They are only read. */
WEFT_API weft_status weft_tt_reconstruct(const weft_context *ctx, int count,
                                         weft_tensor *const *cores, weft_tensor **result);

/** @}
 * @name SVD and QR
 * A is taken as a matrix whose rows are the `count` listed `modes`, and whose columns are the
 * others. The left result has the listed modes, in that order, and then a new one, the bond. The
 * right one has the bond and then the other modes, ascending.
 *
 * The bond's extent is that of the shorter side, but at most `max_rank` unless that is 0. If
 * `max_error` is above 0, it is the least that keeps the relative error within that, and at
 * least 1. `discarded` may be NULL, and otherwise gets the discarded weight: the square of the
 * relative error. LAPACK works on a copy of A in double precision.
 * @{ */

/** The singular value decomposition: A is the sum over the bond of `u * s * v`, with no conjugate.
 * `s` is real and descends. The first entry of the largest magnitude in each column of `u` is real
 * and positive. If LAPACK's fast driver does not converge, its robust one is used. */
WEFT_API weft_status weft_svd(const weft_context *ctx, const weft_tensor *a, int count,
                              const int *modes, int64_t max_rank, double max_error, weft_tensor **u,
                              weft_tensor **s, weft_tensor **v, double *discarded);

/** A is the sum over the bond of `q * r`, where `q` has orthonormal columns. Without a limit, `r`
 * is upper triangular with a diagonal of 0 or more, if its columns are taken with their first mode
 * fastest. With a limit that can bind, the longest columns of A go first, and `r` is triangular
 * only in that order. The error is then a little above that of the SVD. */
WEFT_API weft_status weft_qr(const weft_context *ctx, const weft_tensor *a, int count,
                             const int *modes, int64_t max_rank, double max_error, weft_tensor **q,
                             weft_tensor **r, double *discarded);

/** @} */

WEFT_END_DECLS

#endif
