#include "runtime/team.h"

#include "runtime/environment.h"
#include "runtime/openmp.h"
#include "runtime/placement.h"
#include "runtime/quota.h"

static int cpus_at_start;

static int count_allowed_cpus(void)
{
    weft_cpuset allowed;
    return weft_get_affinity(&allowed) ? weft_cpuset_count(&allowed) : 0;
}

__attribute__((constructor)) static void note_cpus_at_start(void)
{
    cpus_at_start = count_allowed_cpus();
}

/* OpenMP's default already fits the mask that the process started with, and a program may ask it
 * for more on purpose, so only a mask that has shrunk since is a limit. When OpenMP binds, the
 * calling thread's mask is a single place and says nothing. */
static int narrowed_mask(bool fresh)
{
    static _Thread_local int cpus;
    if (fresh && !weft_openmp_binds())
        cpus = count_allowed_cpus();
    return cpus < cpus_at_start ? cpus : 0;
}

static void lower(weft_team_size *size, int limit, const char *reason)
{
    if (limit > 0 && limit < size->threads)
        *size = (weft_team_size){limit, reason};
}

static weft_team_size requested_size(int context, int variable)
{
    return context ? (weft_team_size){context, "set on the context"}
                   : (weft_team_size){variable, "WEFT_NUM_THREADS"};
}

weft_team_size weft_team_size_within(const weft_team_limits *limits)
{
    weft_team_size size = requested_size(limits->context, limits->variable);
    if (size.threads == 0 && limits->openmp_variable) {
        size = (weft_team_size){limits->openmp, "OMP_NUM_THREADS"};
    } else if (size.threads == 0) {
        size = (weft_team_size){limits->openmp, "OpenMP's default"};
        lower(&size, limits->mask, "the affinity mask");
        lower(&size, limits->quota, "the control group's CPU quota");
    }
    lower(&size, limits->thread_limit, "OMP_THREAD_LIMIT");
    lower(&size, WEFT_MAX_THREADS, "the library's limit");
    return size;
}

static weft_team_size size_inside_region(const weft_context *ctx)
{
    weft_team_size size = {WEFT_IF_OPENMP(omp_get_num_threads(), 1), "the caller's team"};
    weft_team_size request = requested_size(ctx->threads, weft_read_environment()->threads);
    lower(&size, request.threads, request.reason);
    lower(&size, WEFT_MAX_THREADS, "the library's limit");
    return size;
}

weft_team_size weft_choose_team_size(const weft_context *ctx, bool fresh)
{
    if (WEFT_IF_OPENMP(false, true))
        return (weft_team_size){1, "built without OpenMP"};
    if (weft_inside_region())
        return size_inside_region(ctx);
    const weft_environment *environment = weft_read_environment();
    weft_team_limits limits = {
        .context = ctx->threads,
        .variable = environment->threads,
        .openmp = WEFT_IF_OPENMP(omp_get_max_threads(), 1),
        .openmp_variable = environment->openmp_threads,
        .thread_limit = WEFT_IF_OPENMP(omp_get_thread_limit(), 1),
    };
    if (!limits.context && !limits.variable && !limits.openmp_variable) {
        limits.mask = narrowed_mask(fresh);
        limits.quota = weft_cpu_quota();
    }
    return weft_team_size_within(&limits);
}

int weft_context_threads(const weft_context *ctx)
{
    return weft_choose_team_size(weft_context_resolve(ctx), true).threads;
}

/* Why no policy can apply, or NULL. Otherwise fills in the allowed CPUs. */
static const char *obstacle_to_binding(int threads, weft_cpuset *allowed)
{
    if (weft_inside_region())
        return "inside the caller's parallel region";
    if (threads == 1)
        return "one thread is never bound";
    if (weft_read_environment()->openmp_places || weft_openmp_binds())
        return "left to OMP_PROC_BIND and OMP_PLACES";
    if (weft_machine_topology()->count == 0)
        return "the topology is unknown";
    if (!weft_machine_topology()->bindable)
        return "the topology is not this machine's";
    return weft_get_affinity(allowed) ? NULL : "this system does not bind threads";
}

void weft_choose_places(const weft_context *ctx, int threads, weft_places *places)
{
    weft_placement policy = ctx->placement ? ctx->placement : weft_read_environment()->placement;
    places->policy = WEFT_PLACEMENT_NONE;
    places->reason = ctx->placement ? "set on the context" : "WEFT_PLACEMENT";
    if (policy == WEFT_PLACEMENT_NONE)
        return;
    weft_cpuset allowed;
    const char *obstacle = obstacle_to_binding(threads, &allowed);
    if (obstacle) {
        places->reason = obstacle;
        return;
    }
    places->policy = weft_place(weft_machine_topology(), &allowed, policy, threads, places->cpus);
    if (policy != WEFT_PLACEMENT_DEFAULT)
        return;
    if (places->policy != WEFT_PLACEMENT_NONE)
        places->reason = "the team covers every allowed core";
    else if (threads > weft_cpuset_count(&allowed))
        places->reason = "more threads than allowed CPUs";
    else
        places->reason = "the team does not cover every allowed core";
}
