/* An imagined team: one thread plays all the workers of a job, by the library's rule for stealing,
 * so that a test can choose how they interleave. */
#ifndef TESTS_SUPPORT_TEAM_H
#define TESTS_SUPPORT_TEAM_H

#include "runtime/job.h"

/* A worker runs a piece just before it takes the next, so the others act while it holds one. Each
 * worker gets a random speed. Worker `stalled`, unless that is -1, takes the first piece and then
 * waits until all others have finished. Returns the steps that it did. */
int64_t play_team(const weft_job *job, int stalled);

/* play_team with no stalled worker, as a context's runner. */
void play_random_team(const weft_job *job);

#endif
