#include "runtime/meeting.h"

#include "runtime/tasks.h"

#include <dirent.h>
#include <float.h>
#include <omp.h>
#include <stdlib.h>

typedef struct meeting {
    atomic_int missing;
    attendee *attendees;
} meeting;

/* libomp may leave a thread asleep while tasks wait. The others then do its work, which is correct,
 * but a meeting would never end. */
__attribute__((constructor)) static void keep_threads_awake(void)
{
    setenv("KMP_BLOCKTIME", "infinite", 1);
}

void look_around(attendee *self)
{
    volatile double one = 1, smallest = DBL_MIN;
    self->thread = pthread_self();
    sched_getaffinity(0, sizeof self->mask, &self->mask);
    self->level = omp_get_level();
    self->team = omp_get_num_threads();
    self->third = one / 3;
    self->tiny = smallest / 2;
}

static void attend(void *argument, int worker, int64_t first, int64_t end)
{
    (void)first;
    (void)end;
    meeting *all = argument;
    look_around(&all->attendees[worker]);
    all->missing--;
    while (all->missing > 0)
        sched_yield();
}

void meet(const weft_context *ctx, int count, double nanoseconds, attendee *attendees)
{
    meeting all = {count, attendees};
    ctx = weft_context_resolve(ctx);
    weft_run_tasks(ctx, weft_workers_for(ctx, count, nanoseconds), count, 1, attend, &all);
}

int count_threads(void)
{
    DIR *tasks = opendir("/proc/self/task");
    if (!tasks)
        return -1;
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(tasks));)
        count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}
