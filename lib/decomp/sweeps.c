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
    bool creeping;       /* the last sweep gained, but did not bring the end into sight */
    bool observing;
    bool leapt;  /* before this sweep */
    double gain; /* of the last sweep, in the error */
    int calm;    /* the sweeps in a row that met the tolerance */
    bool done;
    int windows[2][WEFT_MAX_ORDER]; /* their lengths, by whether they end with the sweep and by
                                       start */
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

static bool may_leap(const sweeper *run, int sweeps)
{
    return run->method->leap && sweeps >= WEFT_PLAIN_SWEEPS;
}

/* An error that still falls by a good part of itself is on its way to an exact fit, however small
 * the steps are. So the default follows it down to the rounding. */
static double tolerance_at(const weft_fitting *fit, double error)
{
    static const double part = 1e-4;
    double tolerance = fit->options.tolerance;
    bool rounds = error < 64 * weft_epsilon_of(fit->a.dtype);
    return fit->default_limits && !rounds ? fmin(tolerance, part * error) : tolerance;
}

/* The estimate `1 - captured` is free, but cancels. It serves for as long as it can tell whether
 * the error changed by more than the tolerance. `comparable` is cleared where it ends. */
static weft_status find_error(sweeper *run, weft_captured captured, bool *comparable)
{
    weft_fitting *fit = run->fit;
    weft_decomp_report *report = &fit->report;
    double previous = report->error;
    run->share = fit->norm > 0 ? fmax(1 - captured.share, 0) : 0;
    run->noise = weft_noise_of(fit, captured);
    report->error = sqrt(run->share);
    double doubt = sqrt(run->share + run->noise) - report->error;
    double tolerance = tolerance_at(fit, report->error);
    if (*comparable && !run->measuring && (tolerance > 0 || run->leapt) && doubt > tolerance / 2 &&
        fabs(report->error - previous) <= tolerance + doubt) {
        run->measuring = true;
        *comparable = false;
    }
    return run->measuring ? weft_fitting_measure(fit) : WEFT_OK;
}

static weft_status fill_gaps(weft_fitting *fit)
{
    return fit->gaps.present ? weft_gaps_adopt(&fit->job, &fit->gaps, &fit->model, NULL) : WEFT_OK;
}

static weft_status end_sweep(sweeper *run, weft_captured captured)
{
    /* Leaps come unevenly, so by default one short step does not end them. */
    enum { CALM_LEAPS = 2 };
    weft_fitting *fit = run->fit;
    weft_decomp_report *report = &fit->report;
    const sweeper before = *run;
    const double previous = report->error;
    bool comparable = ++report->sweeps > 1;
    WEFT_TRY(find_error(run, captured, &comparable));
    if (comparable && run->leapt && !(report->error <= previous)) {
        WEFT_TRY(run->method->retreat(fit, run->state));
        WEFT_TRY(fill_gaps(fit));
        *run = before;
        run->creeping = false;
        report->error = previous;
    } else {
        double tolerance = tolerance_at(fit, report->error);
        bool calm = comparable && tolerance > 0 && previous - report->error <= tolerance;
        run->calm = calm ? run->calm + 1 : 0;
        run->gain = previous - report->error;
        run->creeping = (run->leapt || run->gain > before.gain / 4) &&
                        run->gain > weft_epsilon_of(fit->a.dtype) * report->error;
    }
    bool uneven = fit->default_limits && may_leap(run, report->sweeps - 1);
    report->converged = run->calm >= (uneven ? CALM_LEAPS : 1);
    run->done = report->converged || report->sweeps == fit->options.sweeps;
    run->leapt = false;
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
    if (run->observing)
        return run->method->observe(run->fit, run->state, x, mode);
    WEFT_TRY(run->method->update(run->fit, run->state, x, mode, &captured));
    run->fit->job.taken = mark;
    return mode == order - 1 ? end_sweep(run, captured) : WEFT_OK;
}

/* The window with the least work per mode, among those that keep to the memory or else come
 * closest to it. It has at most `most` modes. */
static int choose_window(const sweeper *run, int first, int most)
{
    const weft_labelled *a = &run->fit->a;
    double room = fmax(weft_labelled_size(a) / 4, SPARE_BYTES / (double)weft_dtype_size(a->dtype));
    weft_price least = {INFINITY, INFINITY};
    int best = 1;
    for (int count = 1; count < a->order && count <= most; count++) {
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

/* Serves the window that begins at `first`, and moves on. With `within`, it ends with the sweep. */
static weft_status take_window(sweeper *run, bool within, int *first)
{
    const int order = run->fit->a.order, from = *first;
    int *count = &run->windows[within][from];
    if (*count == 0)
        *count = choose_window(run, from, within ? order - from : order);
    *first = (from + *count) % order;
    return absorb_and_serve(run, &run->fit->a, run_of(run, from + *count, order - *count), from,
                            *count);
}

static weft_status leap(sweeper *run)
{
    int first = 0;
    run->observing = true;
    do
        WEFT_TRY(take_window(run, true, &first));
    while (first != 0);
    run->observing = false;
    run->leapt = true;
    WEFT_TRY(run->method->leap(run->fit, run->state));
    return fill_gaps(run->fit);
}

static weft_status revive(sweeper *run)
{
    bool revived;
    WEFT_TRY(run->method->revive(run->fit, run->state, &revived));
    return revived ? fill_gaps(run->fit) : WEFT_OK;
}

weft_status weft_run_sweeps(weft_fitting *fit, const weft_method *method, void *state)
{
    sweeper run = {.fit = fit, .method = method, .state = state, .measuring = fit->gaps.present};
    for (int first = 0; !run.done;) {
        if (first == 0 && method->revive && fit->report.sweeps > 0)
            WEFT_TRY(revive(&run));
        if (first == 0 && run.creeping && may_leap(&run, fit->report.sweeps))
            WEFT_TRY(leap(&run));
        /* No partial product outlasts a leap, a revival, or a new filling of the gaps. */
        bool within = fit->gaps.present || method->revive || may_leap(&run, fit->report.sweeps + 1);
        WEFT_TRY(take_window(&run, within, &first));
    }
    return WEFT_OK;
}
