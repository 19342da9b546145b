#include "support/team.h"

#include "runtime/context.h"
#include "runtime/stealing.h"
#include "support/random.h"

typedef struct player {
    weft_piece piece;
    int64_t steps, speed;
    bool holds, done;
} player;

static weft_share shares[WEFT_MAX_THREADS];
static player players[WEFT_MAX_THREADS];

static void take_turn(const weft_job *job, int worker)
{
    player *self = &players[worker];
    if (self->holds) {
        weft_run_piece(job, worker, &self->piece);
        self->steps += job->stepper ? 1 : self->piece.end - self->piece.first;
    }
    self->holds = weft_take_piece(job, shares, worker, &self->piece);
    self->done = !self->holds;
}

int64_t play_team(const weft_job *job, int stalled)
{
    enum { FASTEST = 8 };
    weft_deal_shares(job, shares);
    for (int worker = 0; worker < job->workers; worker++)
        players[worker] = (player){.speed = random_between(1, FASTEST)};
    if (stalled >= 0)
        take_turn(job, stalled);
    for (int busy = job->workers - (stalled >= 0); busy > 0;) {
        int worker = (int)random_between(0, job->workers - 1);
        if (worker == stalled || players[worker].done ||
            random_between(1, FASTEST) > players[worker].speed)
            continue;
        take_turn(job, worker);
        busy -= players[worker].done;
    }
    while (stalled >= 0 && !players[stalled].done)
        take_turn(job, stalled);
    return stalled >= 0 ? players[stalled].steps : 0;
}

void play_random_team(const weft_job *job)
{
    (void)play_team(job, -1);
}
