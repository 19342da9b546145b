#include "rehearsal.h"

#include "runtime/stealing.h"

#include <math.h>
#include <stdlib.h>

static bench_rehearsal present;
static double in_runner;
static weft_share shares[WEFT_MAX_THREADS];

static void *checked(void *memory)
{
    if (!memory)
        bench_fail("there is no memory for the times of a rehearsal");
    return memory;
}

static int64_t place_of(const weft_job *job, int64_t unit, int64_t step)
{
    return unit * weft_steps_of(job) + step;
}

static int64_t count_steps(const weft_job *job)
{
    return place_of(job, job->end, 0);
}

typedef void visit(const bench_phase *phase, int worker, const weft_piece *piece);

/* Each worker does its own share, as it would among equal cores. */
static void each_piece(const bench_phase *phase, visit *action)
{
    weft_job job = phase->job;
    job.fixed = true;
    weft_deal_shares(&job, shares);
    for (int worker = 0; worker < job.workers; worker++)
        for (weft_piece piece; weft_take_piece(&job, shares, worker, &piece);)
            action(phase, worker, &piece);
}

static void time_piece(const bench_phase *phase, int worker, const weft_piece *piece)
{
    const weft_job *job = &phase->job;
    double start = bench_now();
    weft_run_piece(job, worker, piece);
    double seconds = bench_now() - start;
    present.work += seconds;
    if (job->stepper)
        phase->times[place_of(job, piece->unit, piece->step)] = seconds;
    for (int64_t unit = piece->first; !job->stepper && unit < piece->end; unit++)
        phase->times[unit] = seconds / (double)(piece->end - piece->first);
}

static void run_job(const weft_job *job)
{
    double start = bench_now();
    size_t steps = (size_t)count_steps(job);
    present.phases =
        checked(realloc(present.phases, (size_t)++present.count * sizeof *present.phases));
    bench_phase *phase = &present.phases[present.count - 1];
    *phase = (bench_phase){*job, checked(calloc(steps, sizeof(double))),
                           checked(calloc(steps, sizeof(double)))};
    each_piece(phase, time_piece);
    in_runner += bench_now() - start;
}

bench_rehearsal bench_rehearse(int threads, void (*call)(const weft_context *ctx, void *argument),
                               void *argument)
{
    weft_context ctx = bench_context(threads);
    ctx.runner = run_job;
    present = (bench_rehearsal){.threads = threads};
    in_runner = 0;
    double start = bench_now();
    call(&ctx, argument);
    present.serial = bench_now() - start - in_runner;
    return present;
}

void bench_rehearse_again(bench_rehearsal *rehearsal,
                          void (*call)(const weft_context *ctx, void *argument), void *argument)
{
    bench_rehearsal latest = bench_rehearse(rehearsal->threads, call, argument);
    if (latest.count != rehearsal->count)
        bench_fail("a call had %d jobs, and then %d", rehearsal->count, latest.count);
    rehearsal->serial = fmin(rehearsal->serial, latest.serial);
    rehearsal->work = fmin(rehearsal->work, latest.work);
    for (int i = 0; i < latest.count; i++) {
        const bench_phase *kept = &rehearsal->phases[i], *fresh = &latest.phases[i];
        if (count_steps(&kept->job) != count_steps(&fresh->job))
            bench_fail("a call was split in two different ways");
        for (int64_t at = 0; at < count_steps(&kept->job); at++)
            kept->times[at] = fmin(kept->times[at], fresh->times[at]);
    }
    bench_rehearsal_free(&latest);
}

void bench_rehearsal_free(bench_rehearsal *rehearsal)
{
    for (int i = 0; i < rehearsal->count; i++) {
        free(rehearsal->phases[i].times);
        free(rehearsal->phases[i].packing);
    }
    free(rehearsal->phases);
    *rehearsal = (bench_rehearsal){0};
}

static double speed_of(int worker, bool unequal)
{
    return unequal && worker % 3 == 2 ? 0.5 : 1;
}

double bench_capacity(int threads, bool unequal)
{
    double capacity = 0;
    for (int worker = 0; worker < threads; worker++)
        capacity += speed_of(worker, unequal);
    return capacity;
}

/* The first unit of a convoy does the work that all have in common. The others show how much. */
static void find_packing(const bench_phase *phase, int worker, const weft_piece *piece)
{
    (void)worker;
    const weft_job *job = &phase->job;
    if (!job->stepper || piece->unit != piece->first || piece->end - piece->first == 1)
        return;
    int64_t first = place_of(job, piece->first, piece->step);
    double packing = fmax(phase->times[first] - phase->times[first + job->convoys.steps], 0);
    for (int64_t unit = piece->first; unit < piece->end; unit++)
        phase->packing[place_of(job, unit, piece->step)] =
            unit == piece->first ? -packing : packing;
}

typedef struct core {
    double free_at;
    bool done;
    int64_t row, step; /* of its last piece */
} core;

static double time_of(const bench_phase *phase, const weft_piece *piece, core *self)
{
    const weft_job *job = &phase->job;
    double seconds = 0;
    for (int64_t unit = piece->first; !job->stepper && unit < piece->end; unit++)
        seconds += phase->times[unit];
    if (!job->stepper)
        return seconds;
    int64_t at = place_of(job, piece->unit, piece->step), row = piece->unit / job->convoys.row;
    bool afresh = row != self->row || piece->step != self->step;
    self->row = row;
    self->step = piece->step;
    return phase->times[at] + (afresh ? fmax(phase->packing[at], 0) : fmin(phase->packing[at], 0));
}

/* The core that is free first takes the next piece. */
static double replay_phase(const bench_phase *phase, bool unequal)
{
    static core cores[WEFT_MAX_THREADS];
    const weft_job *job = &phase->job;
    each_piece(phase, find_packing);
    weft_deal_shares(job, shares);
    for (int worker = 0; worker < job->workers; worker++)
        cores[worker] = (core){.row = -1};
    double end = 0;
    for (int busy = job->workers; busy > 0;) {
        int next = -1;
        for (int worker = 0; worker < job->workers; worker++)
            if (!cores[worker].done && (next < 0 || cores[worker].free_at < cores[next].free_at))
                next = worker;
        weft_piece piece;
        core *self = &cores[next];
        self->done = !weft_take_piece(job, shares, next, &piece);
        if (self->done)
            busy--;
        else
            self->free_at += time_of(phase, &piece, self) / speed_of(next, unequal);
        end = fmax(end, self->free_at);
    }
    return end;
}

/* The shortest times of several runs add up to less than any run, so they are stretched. */
double bench_replay(const bench_rehearsal *rehearsal, bench_cores cores)
{
    double seconds = 0, shortest = 0;
    for (const bench_phase *phase = rehearsal->phases; phase < rehearsal->phases + rehearsal->count;
         phase++) {
        seconds += replay_phase(phase, cores.unequal);
        for (int64_t at = 0; at < count_steps(&phase->job); at++)
            shortest += phase->times[at];
    }
    return rehearsal->count * cores.region +
           (shortest > 0 ? seconds * rehearsal->work / shortest : 0);
}
