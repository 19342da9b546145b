#include "machine/machine.h"

#include <math.h>

#define USUAL(name, usual, server, wide) .name = (usual),
#define SERVER(name, usual, server, wide) .name = (server),
#define WIDE(name, usual, server, wide) .name = (wide),
#define COST(name, cycles) .name = (cycles),

const weft_machine weft_usual_machine = {WEFT_MACHINE_TRAITS(USUAL) WEFT_MACHINE_WORK(COST)};

static const weft_machine server_machine = {WEFT_MACHINE_TRAITS(SERVER) WEFT_MACHINE_WORK(COST)};

static const weft_machine wide_machine = {WEFT_MACHINE_TRAITS(WIDE) WEFT_MACHINE_WORK(COST)};

static const weft_machine *column_for_this_cpu(void)
{
#ifdef WEFT_HAVE_AVX2
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_is("intel"))
        return &server_machine;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_is("amd"))
        return &wide_machine;
#else
    (void)server_machine;
    (void)wide_machine;
#endif
    return &weft_usual_machine;
}

#define AND_USUAL(name, usual, server, wide) &&room->name == weft_usual_machine.name

const weft_machine *weft_machine_with(weft_caches caches, weft_machine *room)
{
    *room = *column_for_this_cpu();
    room->l1 = (double)caches.l1;
    room->l2 = (double)caches.l2;
    room->l3 = (double)caches.l3;
    /* A packed block that outgrows the last level would come from memory for every block of A. */
    room->packed_b = fmin(room->packed_b, (double)caches.l3_share / 2);
    return true WEFT_MACHINE_TRAITS(AND_USUAL) ? &weft_usual_machine : room;
}

#define ADD_TO_CORE(name, cycles) core += machine->name * work->name;
#define ADD_TO_TRAFFIC(name, cycles) traffic += machine->name * work->name;

double weft_work_time(const weft_machine *machine, const weft_work *work)
{
    double core = 0, traffic = 0;
    WEFT_MACHINE_COSTS(ADD_TO_CORE)
    WEFT_MACHINE_TRAFFIC(ADD_TO_TRAFFIC)
    traffic *= machine->traffic;
    double cycles =
        core > traffic ? core + machine->exposed * traffic : traffic + machine->exposed * core;
    return cycles / machine->clock;
}

bool weft_should_stream(const weft_machine *machine, double bytes, int threads,
                        bool from_microtiles)
{
    return bytes >= machine->l3 && (!from_microtiles || threads >= machine->streaming_team);
}
