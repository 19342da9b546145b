/* Looking at the library's threads from inside its tasks. */
#ifndef TESTS_RUNTIME_MEETING_H
#define TESTS_RUNTIME_MEETING_H

#include "runtime/context.h"

#include <pthread.h>
#include <sched.h>

/* What one task saw. */
typedef struct attendee {
    pthread_t thread;
    cpu_set_t mask;
    int level, team; /* of OpenMP's innermost region */
    double third;    /* 1 / 3, which shows the rounding */
    double tiny;     /* half the smallest normal number, which shows flushing to zero */
} attendee;

/* Runs `count` tasks that wait for each other, and so returns only if that many threads take part.
 * The library is told that they take `nanoseconds`. */
void meet(const weft_context *ctx, int count, double nanoseconds, attendee *attendees);

/* Fills in what the calling thread sees. */
void look_around(attendee *self);

/* The threads that this process has. */
int count_threads(void);

#endif
