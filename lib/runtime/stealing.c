#include "runtime/stealing.h"

#include <sched.h>

/* A piece cannot be taken back, so it is at most this part of what is left: a worker may then be
 * several times slower than the rest without delaying them. But no piece needs to be shorter than
 * so many nanoseconds. */
enum { PIECES = 8, BRIEF = 20000 };

/* It is held for a few instructions, so a long wait means that the holder has lost its core. */
static void lock(weft_share *share)
{
    enum { PATIENCE = 4096 };
    while (atomic_exchange_explicit(&share->locked, true, memory_order_acquire))
        for (int tries = 0; atomic_load_explicit(&share->locked, memory_order_relaxed);)
            if (++tries % PATIENCE == 0)
                sched_yield();
}

/* The units of the convoy on either side of the one that is being worked on, and their steps. */
typedef struct side {
    int64_t units, steps;
} side;

static side behind(const weft_job *job, const weft_share *share)
{
    return (side){weft_max(share->next - 1 - share->first, 0),
                  weft_steps_of(job) - share->step - 1};
}

static side ahead(const weft_job *job, const weft_share *share)
{
    return (side){share->middle - share->next, weft_steps_of(job) - share->step};
}

static int64_t work_of(side part)
{
    return part.units * part.steps;
}

static int64_t count_loot(const weft_job *job, const weft_share *share)
{
    return work_of(behind(job, share)) + work_of(ahead(job, share)) +
           (share->end - share->middle) * weft_steps_of(job);
}

static void unlock(const weft_job *job, weft_share *share)
{
    atomic_store_explicit(&share->loot, count_loot(job, share), memory_order_relaxed);
    atomic_store_explicit(&share->locked, false, memory_order_release);
}

/* Units `first` to `end` - 1, which have all done the steps before `step`. */
typedef struct range {
    int64_t first, end, step;
} range;

static void hold(weft_share *share, range units)
{
    share->first = share->next = units.first;
    share->middle = units.step > 0 ? units.end : units.first;
    share->end = units.end;
    share->step = units.step;
}

void weft_deal_shares(const weft_job *job, weft_share *shares)
{
    int64_t units = job->end - job->first, first = job->first;
    for (int i = 0; i < job->workers; i++) {
        int64_t end = job->first + weft_part_start(units, job->workers, i + 1);
        hold(&shares[i], (range){first, end, 0});
        atomic_init(&shares[i].loot, (end - first) * weft_steps_of(job));
        shares[i].taken = 0;
        atomic_init(&shares[i].locked, false);
        atomic_init(&shares[i].owned, false);
        first = end;
    }
}

/* So that neither the part nor what it leaves of the whole is less than a grain. */
static int64_t in_grains(const weft_job *job, int64_t part, int64_t whole)
{
    part = weft_max(part, job->grain);
    return whole - part < job->grain ? whole : part;
}

static bool take_units(const weft_job *job, weft_share *own, weft_piece *piece)
{
    int64_t left = own->end - own->middle, count = left / 2;
    double half =
        count > 0 ? job->nanoseconds * (double)count / (double)(job->end - job->first) : 0;
    if (half > BRIEF)
        count = weft_max(left / PIECES, (int64_t)((double)count * BRIEF / half));
    *piece = (weft_piece){own->middle, own->middle + in_grains(job, count, left), own->middle, 0};
    own->first = own->next = own->middle = piece->end;
    return left > 0;
}

static bool begin_convoy(const weft_convoys *convoys, weft_share *own)
{
    int64_t left = weft_min(own->end - own->middle, convoys->row - own->middle % convoys->row);
    own->first = own->next = own->middle;
    own->step = 0;
    if (left > 0)
        own->middle += weft_divide_up(left, weft_divide_up(left, convoys->together));
    return left > 0;
}

static bool take_step(const weft_job *job, weft_share *own, weft_piece *piece)
{
    if (own->next == own->middle) {
        own->next = own->first;
        own->step++;
        if ((own->first == own->middle || own->step == job->convoys.steps) &&
            !begin_convoy(&job->convoys, own))
            return false;
    }
    *piece = (weft_piece){own->first, own->middle, own->next++, own->step};
    return true;
}

static bool take_own(const weft_job *job, weft_share *own, const range *stolen, weft_piece *piece)
{
    lock(own);
    if (stolen)
        hold(own, *stolen);
    bool found = job->stepper ? take_step(job, own, piece) : take_units(job, own, piece);
    if (found)
        own->taken += job->stepper ? 1 : piece->end - piece->first;
    unlock(job, own);
    return found;
}

/* The share with the most loot, or NULL. Neighbours win a tie, since their memory is near. */
static weft_share *richest(const weft_job *job, weft_share *shares, int thief, int64_t *most)
{
    weft_share *found = NULL;
    *most = 0;
    for (int i = 1, other = thief + 1; i < job->workers; i++, other++) {
        other = other == job->workers ? 0 : other;
        int64_t loot = atomic_load_explicit(&shares[other].loot, memory_order_relaxed);
        if (loot > *most) {
            *most = loot;
            found = &shares[other];
        }
    }
    return found;
}

/* The units of a side that come nearest to so many steps. */
static int64_t units_for(double steps, side part)
{
    return weft_max(weft_min((int64_t)(steps / (double)part.steps + 0.5), part.units), 1);
}

/* The two divide the work by their speeds, since every theft repeats what a convoy has in common.
 * Untouched units go first, because they cost the thief no more than the owner. */
static range rob(const weft_job *job, weft_share *victim, const weft_share *thief)
{
    side rest = {victim->end - victim->middle, weft_steps_of(job)};
    side back = behind(job, victim), front = ahead(job, victim);
    int64_t held = victim->next > victim->first ? front.steps : 0;
    double work = (double)(count_loot(job, victim) + held) * (double)(thief->taken + 1) /
                  (double)(thief->taken + victim->taken + 2);
    if (rest.units > 0) {
        int64_t end = victim->end;
        victim->end -= in_grains(job, units_for(work, rest), rest.units);
        return (range){victim->end, end, 0};
    }
    if (work_of(back) > work_of(front)) {
        int64_t first = victim->first;
        victim->first += units_for(work, back);
        return (range){first, victim->first, victim->step + 1};
    }
    int64_t end = victim->end;
    victim->end = victim->middle -= units_for(work, front);
    return (range){victim->end, end, victim->step};
}

static bool steal(const weft_job *job, weft_share *shares, int thief, range *stolen)
{
    int64_t seen;
    for (weft_share *victim; (victim = richest(job, shares, thief, &seen));) {
        lock(victim);
        /* Thieves that come together have all seen the same victim. */
        bool still_rich = 3 * count_loot(job, victim) > 2 * seen;
        if (still_rich)
            *stolen = rob(job, victim, &shares[thief]);
        unlock(job, victim);
        if (still_rich)
            return true;
    }
    return false;
}

bool weft_take_piece(const weft_job *job, weft_share *shares, int worker, weft_piece *piece)
{
    range stolen;
    return take_own(job, &shares[worker], NULL, piece) ||
           (!job->fixed && steal(job, shares, worker, &stolen) &&
            take_own(job, &shares[worker], &stolen, piece));
}
