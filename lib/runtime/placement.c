#include "runtime/placement.h"

#include <stdlib.h>
#include <string.h>

/* An allowed CPU. Candidates are preferred by these fields, in this order. */
typedef struct candidate {
    int16_t sibling; /* how many allowed CPUs of its core come before it */
    int16_t slowness;
    int16_t turn;  /* the round in which it comes up, when its groups take turns */
    int16_t index; /* in the topology */
} candidate;

const char *weft_placement_name(weft_placement policy)
{
    static const char *const names[WEFT_PLACEMENT_END] = {
        [WEFT_PLACEMENT_DEFAULT] = "default",
        [WEFT_PLACEMENT_NONE] = "none",
        [WEFT_PLACEMENT_SPREAD] = "spread",
        [WEFT_PLACEMENT_CLOSE] = "close",
    };
    return names[policy];
}

static int compare_quality(const candidate *a, const candidate *b)
{
    return a->sibling != b->sibling ? a->sibling - b->sibling : a->slowness - b->slowness;
}

static int compare_candidates(const void *left, const void *right)
{
    const candidate *a = left, *b = right;
    int quality = compare_quality(a, b);
    if (quality != 0)
        return quality;
    return a->turn != b->turn ? a->turn - b->turn : a->index - b->index;
}

/* Lists the allowed CPUs, and counts them and their cores. */
static int list_candidates(const weft_topology *topology, const weft_cpuset *allowed,
                           candidate *list, int *cores)
{
    int count = 0, core = -1, sibling = 0;
    for (int index = 0; index < topology->count; index++) {
        const weft_cpu *cpu = &topology->cpus[index];
        if (!weft_cpuset_has(allowed, cpu->number))
            continue;
        sibling = cpu->group[WEFT_LEVEL_CORE] == core ? sibling + 1 : 0;
        core = cpu->group[WEFT_LEVEL_CORE];
        *cores += sibling == 0;
        list[count++] = (candidate){(int16_t)sibling, cpu->slowness, 0, (int16_t)index};
    }
    return count;
}

/* Reorders candidates of equal quality so that the groups of one level take turns. Each group keeps
 * its own order, and so the turns that were dealt at the levels below. */
static void take_turns(const weft_topology *topology, weft_level level, candidate *list, int count)
{
    int16_t turns[WEFT_MAX_CPUS];
    for (int i = 0; i < count; i++) {
        if (i == 0 || compare_quality(&list[i - 1], &list[i]) != 0)
            memset(turns, 0, (size_t)topology->groups[level] * sizeof *turns);
        list[i].turn = turns[topology->cpus[list[i].index].group[level]]++;
    }
    qsort(list, (size_t)count, sizeof *list, compare_candidates);
}

static void deal(const weft_topology *topology, const candidate *list, int count, int threads,
                 int16_t *cpus)
{
    int16_t uses[WEFT_MAX_CPUS] = {0};
    for (int thread = 0; thread < threads; thread++)
        uses[list[thread % count].index]++;
    for (int index = 0; index < topology->count; index++)
        for (int use = 0; use < uses[index]; use++)
            *cpus++ = topology->cpus[index].number;
}

weft_placement weft_place(const weft_topology *topology, const weft_cpuset *allowed,
                          weft_placement policy, int threads, int16_t *cpus)
{
    candidate list[WEFT_MAX_CPUS];
    int cores = 0, count = list_candidates(topology, allowed, list, &cores);
    /* A smaller team may share the machine with another that would choose the same cores, and a
     * team with more threads than CPUs needs the scheduler to even it out. */
    if (policy == WEFT_PLACEMENT_DEFAULT)
        policy = threads >= cores && threads <= count ? WEFT_PLACEMENT_SPREAD : WEFT_PLACEMENT_NONE;
    if (policy == WEFT_PLACEMENT_NONE || count == 0)
        return WEFT_PLACEMENT_NONE;

    qsort(list, (size_t)count, sizeof *list, compare_candidates);
    /* A team that takes all the CPUs of its last quality has nothing to choose. */
    int taken = threads % count;
    if (policy == WEFT_PLACEMENT_SPREAD && taken != 0 &&
        compare_quality(&list[taken - 1], &list[taken]) == 0)
        for (int level = WEFT_LEVEL_CACHE; level < WEFT_LEVELS; level++)
            take_turns(topology, level, list, count);
    deal(topology, list, count, threads, cpus);
    return policy;
}
