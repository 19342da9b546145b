/* One pass over A absorbs the modes that were set last. The result stays valid while the other
 * modes, a window that may reach into the next sweep, are set from it through a binary tree of
 * smaller products. So a sweep of order N reads A between N / (N - 1) and 2 times, not N times. */
#include "decomp/sweeps.h"

#include <math.h>

/* Partial products should stay within a quarter of A, or within this many bytes. */
enum { SPARE_BYTES = 16 << 20 };

typedef struct sweeper {
    weft_fitting *fit;
    const weft_method *method;
    void *state;
    double share, noise; /* the last estimate of the squared error, and how far it may be off */
    bool measuring;      /* estimates have become too coarse to tell when to stop */
    bool done;
} sweeper;

double weft_noise_of(const weft_fitting *fit, weft_captured captured)
{
    return 8 * weft_epsilon_of(fit->a.dtype) * (1 + captured.terms);
}

/* `count` modes from `first` on, round and round. */
static weft_mode_set run_of(const sweeper *run, int first, int count)
{
    weft_mode_set modes = 0;
    for (int step = 0; step < count; step++)
        modes |= weft_only((first + step) % run->fit->a.order);
    return modes;
}

/* The estimate `1 - captured` is free, but cancels. It serves for as long as it can tell whether
 * the error changed by more than the tolerance. */
static weft_status end_sweep(sweeper *run, weft_captured captured)
{
    weft_fitting *fit = run->fit;
    weft_decomp_report *report = &fit->report;
    double previous = report->error, tolerance = fit->options.tolerance;
    run->share = fit->norm > 0 ? fmax(1 - captured.share, 0) : 0;
    run->noise = weft_noise_of(fit, captured);
    report->error = sqrt(run->share);
    report->sweeps++;

    double doubt = sqrt(run->share + run->noise) - report->error;
    bool comparable = tolerance > 0 && report->sweeps > 1;
    if (comparable && !run->measuring && doubt > tolerance / 2 &&
        fabs(report->error - previous) <= tolerance + doubt) {
        run->measuring = true;
        comparable = false;
    }
    if (run->measuring)
        WEFT_TRY(weft_fitting_measure(fit));
    report->converged = comparable && fabs(report->error - previous) <= tolerance;
    run->done = report->converged || report->sweeps == fit->options.sweeps;
    if (run->done && !run->measuring)
        WEFT_TRY(weft_fitting_conclude(fit, run->share, run->noise));
    return weft_fitting_announce(fit);
}

static weft_status serve(sweeper *run, const weft_labelled *x, int first, int count);

static weft_status absorb_and_serve(sweeper *run, const weft_labelled *x, weft_mode_set absorbed,
                                    int first, int count)
{
    if (run->done)
        return WEFT_OK;
    int mark = run->fit->job.taken;
    weft_labelled partial;
    WEFT_TRY(run->method->absorb(run->fit, x, absorbed, &partial));
    WEFT_TRY(serve(run, &partial, first, count));
    run->fit->job.taken = mark;
    return WEFT_OK;
}

/* Sets the factors of a window, from x, which has absorbed all other modes. */
static weft_status serve(sweeper *run, const weft_labelled *x, int first, int count)
{
    if (count > 1) {
        int early = count / 2, late = count - early;
        WEFT_TRY(absorb_and_serve(run, x, run_of(run, first + early, late), first, early));
        return absorb_and_serve(run, x, run_of(run, first, early), first + early, late);
    }
    int order = run->fit->a.order, mode = first % order, mark = run->fit->job.taken;
    weft_captured captured = {0, 0};
    WEFT_TRY(run->method->update(run->fit, run->state, x, mode, &captured));
    run->fit->job.taken = mark;
    return mode == order - 1 ? end_sweep(run, captured) : WEFT_OK;
}

/* The window with the least work per mode, among those that keep to the memory or else come
 * closest to it. */
static int choose_window(const sweeper *run, int first)
{
    const weft_labelled *a = &run->fit->a;
    double room = fmax(weft_labelled_size(a) / 4, SPARE_BYTES / (double)weft_dtype_size(a->dtype));
    weft_price least = {INFINITY, INFINITY};
    int best = 1;
    for (int count = 1; count < a->order; count++) {
        weft_price price =
            run->method->price(run->fit, run_of(run, first + count, a->order - count));
        price = (weft_price){price.work / count, fmax(price.elements, room)};
        if (price.elements < least.elements ||
            (price.elements == least.elements && price.work < least.work)) {
            least = price;
            best = count;
        }
    }
    return best;
}

weft_status weft_run_sweeps(weft_fitting *fit, const weft_method *method, void *state)
{
    sweeper run = {.fit = fit, .method = method, .state = state};
    int order = fit->a.order, windows[WEFT_MAX_ORDER] = {0};
    for (int first = 0; !run.done; first = (first + windows[first]) % order) {
        if (windows[first] == 0)
            windows[first] = choose_window(&run, first);
        int count = windows[first];
        WEFT_TRY(absorb_and_serve(&run, &fit->a, run_of(&run, first + count, order - count), first,
                                  count));
    }
    return WEFT_OK;
}
