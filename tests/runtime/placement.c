/* The placement policies, on machines that hwloc makes up. */
#include "runtime/placement.h"

#include "support/random.h"
#include "support/test.h"

#include <hwloc.h>
#include <stdio.h>

#define TWO_SOCKETS "package:2 [numa] l3:1 core:4 pu:2"
/* As Linux numbers Intel's: CPUs 0 to 7 are the cores, and 8 to 15 their siblings. */
#define SIBLINGS_LAST                                                                              \
    "package:2 [numa] l3:1 core:4 pu:2(indexes=0,8,1,9,2,10,3,11,4,12,5,13,6,14,7,15)"
#define MANY_CACHES "package:1 [numa] l3:8 core:4 pu:1"
#define MANY_NODES "package:2 group:2 [numa] l3:2 core:2 pu:1"
#define NODES_IN_A_CACHE "package:1 l3:1 group:2 [numa] core:4 pu:1"
#define TWO_MEMORIES "package:2 [numa] [numa] core:4 pu:1"
#define BARE "pu:4"
#define ALL "0-255"

static weft_topology topology;

static hwloc_topology_t synthesize(const char *description)
{
    hwloc_topology_t source;
    ck_assert_int_eq(hwloc_topology_init(&source), 0);
    ck_assert_int_eq(hwloc_topology_set_synthetic(source, description), 0);
    ck_assert_int_eq(hwloc_topology_load(source), 0);
    return source;
}

static void adopt(hwloc_topology_t source)
{
    weft_topology_from_hwloc(source, &topology);
    hwloc_topology_destroy(source);
}

static hwloc_bitmap_t bitmap(const char *list)
{
    hwloc_bitmap_t made = hwloc_bitmap_alloc();
    ck_assert_int_eq(hwloc_bitmap_list_sscanf(made, list), 0);
    return made;
}

/* The chosen CPUs as "0 4 8", or "none". */
static const char *place(const char *allowed_list, weft_placement policy, int threads)
{
    weft_cpuset allowed = {{0}};
    hwloc_bitmap_t list = bitmap(allowed_list);
    for (int cpu = hwloc_bitmap_first(list); cpu >= 0; cpu = hwloc_bitmap_next(list, cpu))
        weft_cpuset_add(&allowed, cpu);
    hwloc_bitmap_free(list);

    int16_t cpus[WEFT_MAX_THREADS];
    if (weft_place(&topology, &allowed, policy, threads, cpus) == WEFT_PLACEMENT_NONE)
        return "none";
    static char text[256];
    for (int i = 0, length = 0; i < threads; i++)
        length += snprintf(text + length, sizeof text - (size_t)length, i ? " %d" : "%d", cpus[i]);
    return text;
}

static const struct {
    const char *machine, *allowed;
    weft_placement policy;
    int threads;
    const char *expected;
} cases[] = {
    {TWO_SOCKETS, ALL, WEFT_PLACEMENT_SPREAD, 2, "0 8"},
    {TWO_SOCKETS, ALL, WEFT_PLACEMENT_SPREAD, 4, "0 2 8 10"},
    {TWO_SOCKETS, ALL, WEFT_PLACEMENT_SPREAD, 10, "0 1 2 4 6 8 9 10 12 14"},
    {TWO_SOCKETS, ALL, WEFT_PLACEMENT_CLOSE, 5, "0 2 4 6 8"},
    {TWO_SOCKETS, ALL, WEFT_PLACEMENT_CLOSE, 10, "0 1 2 3 4 6 8 10 12 14"},
    {TWO_SOCKETS, ALL, WEFT_PLACEMENT_NONE, 8, "none"},
    {TWO_SOCKETS, ALL, WEFT_PLACEMENT_DEFAULT, 7, "none"},
    {TWO_SOCKETS, ALL, WEFT_PLACEMENT_DEFAULT, 8, "0 2 4 6 8 10 12 14"},
    {TWO_SOCKETS, ALL, WEFT_PLACEMENT_DEFAULT, 16, "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15"},
    {TWO_SOCKETS, ALL, WEFT_PLACEMENT_DEFAULT, 17, "none"},
    {SIBLINGS_LAST, ALL, WEFT_PLACEMENT_SPREAD, 4, "0 1 4 5"},
    {SIBLINGS_LAST, ALL, WEFT_PLACEMENT_DEFAULT, 8, "0 1 2 3 4 5 6 7"},
    {MANY_CACHES, ALL, WEFT_PLACEMENT_SPREAD, 8, "0 4 8 12 16 20 24 28"},
    {MANY_CACHES, ALL, WEFT_PLACEMENT_CLOSE, 4, "0 1 2 3"},
    {MANY_NODES, ALL, WEFT_PLACEMENT_SPREAD, 2, "0 8"},
    {MANY_NODES, ALL, WEFT_PLACEMENT_SPREAD, 4, "0 4 8 12"},
    {MANY_NODES, ALL, WEFT_PLACEMENT_SPREAD, 8, "0 2 4 6 8 10 12 14"},
    {NODES_IN_A_CACHE, ALL, WEFT_PLACEMENT_SPREAD, 4, "0 1 4 5"},
    {TWO_MEMORIES, ALL, WEFT_PLACEMENT_SPREAD, 2, "0 4"},
    /* A core of which only the second CPU is allowed is still a whole core. */
    {TWO_SOCKETS, "3-5,15", WEFT_PLACEMENT_DEFAULT, 3, "3 4 15"},
    {TWO_SOCKETS, "3-5,15", WEFT_PLACEMENT_DEFAULT, 2, "none"},
    {TWO_SOCKETS, "3-5,15", WEFT_PLACEMENT_SPREAD, 2, "3 15"},
    {TWO_SOCKETS, "3-5,15", WEFT_PLACEMENT_CLOSE, 2, "3 4"},
    {TWO_SOCKETS, "4,9", WEFT_PLACEMENT_SPREAD, 5, "4 4 4 9 9"},
    {TWO_SOCKETS, "100-103", WEFT_PLACEMENT_SPREAD, 2, "none"},
    {BARE, ALL, WEFT_PLACEMENT_DEFAULT, 4, "0 1 2 3"},
    {BARE, ALL, WEFT_PLACEMENT_DEFAULT, 2, "none"},
    {BARE, "1-3", WEFT_PLACEMENT_SPREAD, 2, "1 2"},
};

START_TEST(a_policy_chooses_these_cpus)
{
    adopt(synthesize(cases[_i].machine));
    ck_assert_str_eq(place(cases[_i].allowed, cases[_i].policy, cases[_i].threads),
                     cases[_i].expected);
}
END_TEST

#if HWLOC_API_VERSION >= 0x00020400
static void register_kind(hwloc_topology_t source, const char *list, int efficiency)
{
    hwloc_bitmap_t cpus = bitmap(list);
    ck_assert_int_eq(hwloc_cpukinds_register(source, cpus, efficiency, 0, NULL, 0), 0);
    hwloc_bitmap_free(cpus);
}

START_TEST(performance_cores_come_before_efficiency_cores_and_those_before_siblings)
{
    /* Two efficiency cores, CPUs 0 and 2, then two performance cores with SMT. */
    hwloc_topology_t source = synthesize("package:1 l3:1 core:4 pu:2");
    hwloc_bitmap_t present = bitmap("0,2,4-7");
    ck_assert_int_eq(hwloc_topology_restrict(source, present, 0), 0);
    hwloc_bitmap_free(present);
    register_kind(source, "0,2", 0);
    register_kind(source, "4-7", 1);
    adopt(source);
    for (int policy = WEFT_PLACEMENT_SPREAD; policy <= WEFT_PLACEMENT_CLOSE; policy++) {
        ck_assert_str_eq(place(ALL, policy, 2), "4 6");
        ck_assert_str_eq(place(ALL, policy, 3), "0 4 6");
        ck_assert_str_eq(place(ALL, policy, 5), "0 2 4 5 6");
    }
    ck_assert_str_eq(place(ALL, WEFT_PLACEMENT_DEFAULT, 2), "none");
    ck_assert_str_eq(place(ALL, WEFT_PLACEMENT_DEFAULT, 4), "0 2 4 6");
}
END_TEST
#endif

/* The most minus the fewest threads in any group of `size` consecutive CPUs. */
static int imbalance(const int16_t *cpus, int threads, int size)
{
    int counts[WEFT_MAX_CPUS] = {0}, fewest = threads, most = 0;
    for (int i = 0; i < threads; i++)
        counts[cpus[i] / size]++;
    for (int group = 0; group < topology.count / size; group++) {
        fewest = counts[group] < fewest ? counts[group] : fewest;
        most = counts[group] > most ? counts[group] : most;
    }
    return most - fewest;
}

START_TEST(spread_is_even_at_every_level_for_any_team)
{
    random_start(_i);
    int arity[5];
    for (int level = 0; level < COUNT(arity); level++)
        arity[level] = (int)random_between(1, 3);
    char description[80];
    snprintf(description, sizeof description, "package:%d group:%d [numa] l3:%d core:%d pu:%d",
             arity[4], arity[3], arity[2], arity[1], arity[0]);
    adopt(synthesize(description));
    weft_cpuset allowed;
    memset(&allowed, 0xff, sizeof allowed);

    for (int threads = 1; threads <= 2 * topology.count; threads++) {
        int16_t cpus[WEFT_MAX_THREADS];
        weft_place(&topology, &allowed, WEFT_PLACEMENT_SPREAD, threads, cpus);
        for (int level = 0, size = 1; level < COUNT(arity); size *= arity[level++])
            if (imbalance(cpus, threads, size) > 1)
                ck_abort_msg("%d threads are uneven over groups of %d in %s", threads, size,
                             description);
    }
}
END_TEST

START_TEST(a_topology_is_counted)
{
    adopt(synthesize("package:2 group:2 [numa] l3:2(size=508MB) l2:3(size=64KB) "
                     "l1d:1(size=49152) core:1 pu:2"));
    ck_assert_int_eq(topology.count, 48);
    ck_assert_mem_eq(topology.groups, ((int[]){24, 8, 4, 2}), sizeof topology.groups);
    ck_assert(!topology.bindable);
}
END_TEST

START_TEST(without_cores_each_cpu_is_one)
{
    adopt(synthesize("pu:2"));
    ck_assert_mem_eq(topology.groups, ((int[]){2, 1, 1, 1}), sizeof topology.groups);
}
END_TEST

START_TEST(an_unknown_topology_places_nothing)
{
    memset(&topology, 0, sizeof topology);
    ck_assert_str_eq(place(ALL, WEFT_PLACEMENT_SPREAD, 2), "none");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_policy_chooses_these_cpus, 0, COUNT(cases));
#if HWLOC_API_VERSION >= 0x00020400
    tcase_add_test(tests, performance_cores_come_before_efficiency_cores_and_those_before_siblings);
#endif
    tcase_add_loop_test(tests, spread_is_even_at_every_level_for_any_team, 0, 12);
    tcase_add_test(tests, a_topology_is_counted);
    tcase_add_test(tests, without_cores_each_cpu_is_one);
    tcase_add_test(tests, an_unknown_topology_places_nothing);
}
