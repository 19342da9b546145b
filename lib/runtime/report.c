#include "base/error.h"
#include "kernels/isa.h"
#include "runtime/environment.h"
#include "runtime/placement.h"
#include "runtime/team.h"

/* In the notation of taskset: "0-3,8". */
static void print_cpuset(const weft_cpuset *set, FILE *stream)
{
    const char *separator = "";
    for (int cpu = 0; cpu < WEFT_CPUSET_SIZE; cpu++) {
        if (!weft_cpuset_has(set, cpu))
            continue;
        int first = cpu;
        while (cpu + 1 < WEFT_CPUSET_SIZE && weft_cpuset_has(set, cpu + 1))
            cpu++;
        fprintf(stream, "%s%d", separator, first);
        if (cpu > first)
            fprintf(stream, "-%d", cpu);
        separator = ",";
    }
}

static const char *plural(int count)
{
    return count == 1 ? "" : "s";
}

static void print_topology(const weft_topology *topology, FILE *stream)
{
    static const char *const names[WEFT_LEVELS] = {"core", "last-level cache", "NUMA node",
                                                   "package"};
    if (topology->count == 0) {
#ifdef WEFT_HAVE_HWLOC
        fputs("unknown (hwloc could not read it)", stream);
#else
        fputs("unknown (built without hwloc)", stream);
#endif
        return;
    }
    for (int level = WEFT_LEVELS - 1; level >= 0; level--)
        fprintf(stream, "%d %s%s, ", topology->groups[level], names[level],
                plural(topology->groups[level]));
    fprintf(stream, "%d CPU%s", topology->count, plural(topology->count));
}

static void print_placement(const weft_context *ctx, FILE *stream)
{
    int threads = weft_context_threads(ctx);
    weft_places places;
    weft_choose_places(weft_context_resolve(ctx), threads, &places);
    fputs(weft_placement_name(places.policy), stream);
    if (places.policy != WEFT_PLACEMENT_NONE) {
        weft_cpuset used = {{0}};
        for (int thread = 0; thread < threads; thread++)
            weft_cpuset_add(&used, places.cpus[thread]);
        fprintf(stream, " on CPU%s ", plural(weft_cpuset_count(&used)));
        print_cpuset(&used, stream);
    }
    fprintf(stream, " (%s)", places.reason);
}

static void print_kernel(const weft_context *ctx, FILE *stream)
{
    const char *reason = weft_read_environment()->isa_forced ? "WEFT_ISA" : "the best";
    fprintf(stream, "%s (%s; available:", weft_isa_name(weft_context_isa(ctx)),
            ctx->isa != WEFT_ISA_DEFAULT ? "set on the context" : reason);
    for (int isa = WEFT_ISA_PORTABLE; isa < WEFT_ISA_END; isa++)
        if (weft_isa_available(isa))
            fprintf(stream, " %s", weft_isa_name(isa));
    fputc(')', stream);
}

weft_status weft_context_print(const weft_context *ctx, FILE *stream)
{
    WEFT_TRY(weft_require("context_print", "stream", stream));
    ctx = weft_context_resolve(ctx);
    const weft_topology *topology = weft_machine_topology();
    weft_team_size size = weft_choose_team_size(ctx, true);

    fputs("topology:  ", stream);
    print_topology(topology, stream);
    weft_caches caches = weft_caches_per_thread(topology, size.threads);
    fprintf(stream,
            "\ncaches:    blocks fit L1 %" PRId64 " KiB, L2 %" PRId64 " KiB, L3 %" PRId64
            " KiB for each thread",
            caches.l1 >> 10, caches.l2 >> 10, caches.l3_share >> 10);
    fprintf(stream, "\nthreads:   %d (%s)", size.threads, size.reason);
    fputs("\nplacement: ", stream);
    print_placement(ctx, stream);
    fputs("\nkernel:    ", stream);
    print_kernel(ctx, stream);
    fputc('\n', stream);

    const weft_environment *environment = weft_read_environment();
    for (int i = 0; i < environment->warning_count; i++)
        fprintf(stream, "warning:   %s\n", environment->warnings[i]);
    if (fflush(stream) != 0 || ferror(stream))
        return WEFT_FAIL(WEFT_ERROR_IO, "context_print: the stream could not be written");
    return WEFT_OK;
}
