#include "runtime/region.h"

#include "runtime/cost.h"
#include "runtime/cpuset.h"
#include "runtime/fork.h"
#include "runtime/team.h"

#include <fenv.h>
#include <omp.h>
#include <pthread.h>

typedef struct region {
    int threads;
    weft_body *body;
    void *argument;
    weft_places places;
    int caller_place;
    int exceptions; /* raised on the stand-in thread */
} region;

static bool repays_binding(const weft_context *ctx, int threads, double nanoseconds)
{
    if (ctx->eager && ctx->placement != WEFT_PLACEMENT_DEFAULT)
        return true;
    return nanoseconds / threads >= WEFT_REPAYS_BINDING + WEFT_REPAYS_PLACING * threads;
}

/* The caller keeps its CPU if that is one of the places, and with it its warm caches. */
static int place_of_caller(const region *team)
{
    int cpu = weft_current_cpu();
    for (int place = 0; place < team->threads; place++)
        if (team->places.cpus[place] == cpu)
            return place;
    return 0;
}

static void take_part_bound(const region *team)
{
    int number = omp_get_thread_num();
    int place = number == 0 ? team->caller_place : number == team->caller_place ? 0 : number;
    weft_cpuset own = {{0}}, before;
    weft_cpuset_add(&own, team->places.cpus[place]);
    bool bound = weft_get_affinity(&before) && weft_set_affinity(&own);
    team->body(team->argument, place);
    if (bound)
        weft_set_affinity(&before);
}

/* A team smaller than was asked for does not match its places. */
static void open_region(region *team)
{
    bool placed = team->places.policy != WEFT_PLACEMENT_NONE;
    team->caller_place = placed ? place_of_caller(team) : 0;
#pragma omp parallel num_threads(team->threads)
    if (placed && omp_get_num_threads() == team->threads)
        take_part_bound(team);
    else
        team->body(team->argument, omp_get_thread_num());
}

static void *stand_in(void *argument)
{
    region *team = argument;
    open_region(team);
    team->exceptions = fetestexcept(FE_ALL_EXCEPT);
    return NULL;
}

/* The new thread inherits the caller's mask and floating-point modes, and gets a pool of its own
 * that ends with it. */
static bool open_region_on_new_thread(region *team)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, stand_in, team) != 0)
        return false;
    int cancellation;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
    pthread_join(thread, NULL);
    pthread_setcancelstate(cancellation, NULL);
    feraiseexcept(team->exceptions & ~fetestexcept(FE_ALL_EXCEPT));
    return true;
}

bool weft_run_in_region(const weft_context *ctx, double nanoseconds, weft_body *body,
                        void *argument)
{
    /* The whole team even for a few workers: a smaller one would end the pool's other threads, and
     * the application's threadprivate data with them. */
    region team;
    team.threads = weft_choose_team_size(ctx, nanoseconds >= WEFT_REPAYS_BINDING).threads;
    team.body = body;
    team.argument = argument;
    team.places.policy = WEFT_PLACEMENT_NONE;
    if (repays_binding(ctx, team.threads, nanoseconds))
        weft_choose_places(ctx, team.threads, &team.places);
    if (weft_pool_may_be_lost())
        return open_region_on_new_thread(&team);
    open_region(&team);
    return true;
}
