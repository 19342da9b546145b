/* A job: independent units of work, which workers take in pieces. */
#ifndef WEFT_RUNTIME_JOB_H
#define WEFT_RUNTIME_JOB_H

#include <stdbool.h>
#include <stdint.h>

/* Does units first to end - 1. `worker` is below the number of workers, and no two calls with the
 * same one run at once, so it can index scratch memory. It cannot fail. */
typedef void weft_task(void *argument, int worker, int64_t first, int64_t end);

/* Units that take several steps each. A worker takes a few neighbours, a convoy, through each step
 * together, because their steps of one number have work in common. Between two steps, a unit may
 * pass to another worker. */
typedef struct weft_convoys {
    int64_t steps;
    int64_t row;      /* no convoy crosses a multiple of this many units */
    int64_t together; /* the most units in a convoy */
} weft_convoys;

/* Units first to end - 1. If they have steps, the piece is just one step of one unit, and those
 * are the units of its convoy. */
typedef struct weft_piece {
    int64_t first, end;
    int64_t unit, step;
} weft_piece;

/* Does one step of one unit, on the terms of a weft_task. */
typedef void weft_stepper(void *argument, int worker, const weft_piece *piece);

typedef struct weft_job {
    weft_task *task;
    weft_stepper *stepper; /* NULL unless the units have steps */
    weft_convoys convoys;  /* if they have */
    void *argument;
    int workers;
    int64_t first, end, grain; /* units */
    bool fixed;                /* no worker helps another */
    double nanoseconds;        /* an estimate for all of it on one core */
} weft_job;

static inline int64_t weft_steps_of(const weft_job *job)
{
    return job->stepper ? job->convoys.steps : 1;
}

static inline void weft_run_piece(const weft_job *job, int worker, const weft_piece *piece)
{
    if (job->stepper)
        job->stepper(job->argument, worker, piece);
    else
        job->task(job->argument, worker, piece->first, piece->end);
}

#endif
