/* Cache sizes without hwloc, from made-up /sys trees and from this machine's. */
#include "runtime/linux_caches.h"

#include "support/files.h"
#include "support/test.h"

#include <stdio.h>

enum { KIB = 1024 };

static void put(int cpu, const char *folder, const char *name, const char *text)
{
    char path[128];
    snprintf(path, sizeof path, "cpus/cpu%d/%s/%s", cpu, folder, name);
    put_text_in_folders(path, text);
}

static void put_cache(int cpu, const char *index, const char *level, const char *type,
                      const char *size, const char *sharers)
{
    char folder[32];
    snprintf(folder, sizeof folder, "cache/index%s", index);
    put(cpu, folder, "level", level);
    put(cpu, folder, "type", type);
    put(cpu, folder, "size", size);
    put(cpu, folder, "shared_cpu_map", sharers);
}

static void assert_level(weft_cache_level level, int size, int per_core, int per_cpu)
{
    ck_assert_int_eq(level.size, size * KIB);
    ck_assert_int_eq(level.per_core, per_core * KIB);
    ck_assert_int_eq(level.per_cpu, per_cpu * KIB);
}

/* One large core with CPUs 0 and 32, and the small ones 4 to 7 on one second-level cache. */
START_TEST(each_level_is_the_least_of_a_hybrid_machine)
{
    enter_scratch_folder();
    for (int cpu = 0; cpu <= 32; cpu += 32) {
        put(cpu, "topology", "thread_siblings", "01,00000001\n");
        put_cache(cpu, "0", "1\n", "Data\n", "48K\n", "01,00000001\n");
        put_cache(cpu, "1", "1\n", "Instruction\n", "16K\n", "01,00000001\n");
        put_cache(cpu, "2", "2\n", "Unified\n", "1280K\n", "01,00000001\n");
    }
    const char *const alone[] = {"00,00000010\n", "00,00000020\n", "00,00000040\n",
                                 "00,00000080\n"};
    for (int cpu = 4; cpu < 8; cpu++) {
        put(cpu, "topology", "thread_siblings", alone[cpu - 4]);
        put_cache(cpu, "0", "1\n", "Data\n", "32K\n", alone[cpu - 4]);
        put_cache(cpu, "1", "2\n", "Unified\n", "2048K\n", "00,000000f0\n");
        put_cache(cpu, "2", "4\n", "Unified\n", "131072K\n", "01,000000f1\n");
    }
    put(1, ".", "online", "0\n");

    static weft_topology topology = {.caches[2] = {3 * KIB, 2 * KIB, KIB}};
    weft_read_linux_caches("cpus", &topology);
    ck_assert_int_eq(topology.groups[WEFT_LEVEL_CORE], 5);
    ck_assert_int_eq(topology.count, 0);
    assert_level(topology.caches[0], 32, 32, 24);
    assert_level(topology.caches[1], 1280, 512, 512);
    assert_level(topology.caches[2], 3, 2, 1);
}
END_TEST

START_TEST(missing_and_senseless_files_change_nothing)
{
    enter_scratch_folder();
    static weft_topology topology = {.caches[0] = {3 * KIB, 2 * KIB, KIB}};
    weft_read_linux_caches("cpus", &topology);
    put(0, "topology", "thread_siblings", "1\n");
    put_cache(0, "0", "1\n", "Data\n", "0K\n", "1\n");
    put_cache(0, "1", "1\n", "Data\n", "32K\n", "0\n");
    put_cache(0, "2", "none\n", "Data\n", "32K\n", "1\n");
    weft_read_linux_caches("cpus", &topology);
    assert_level(topology.caches[0], 3, 2, 1);
}
END_TEST

/* With hwloc this compares the two readings. Without, it shows that this one is used. */
START_TEST(this_machine_has_the_sizes_that_linux_lists)
{
    static weft_topology listed;
    weft_read_linux_caches("/sys/devices/system/cpu", &listed);
    /* hwloc leaves out the CPUs that a container may not use. */
    if (listed.groups[WEFT_LEVEL_CORE] != weft_machine_topology()->groups[WEFT_LEVEL_CORE])
        ck_assert_int_gt(weft_machine_topology()->count, 0);
    else
        for (int level = 0; level < 3 && listed.caches[level].size > 0; level++)
            ck_assert_int_eq(listed.caches[level].size,
                             weft_machine_topology()->caches[level].size);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_level_is_the_least_of_a_hybrid_machine);
    tcase_add_test(tests, missing_and_senseless_files_change_nothing);
    tcase_add_test(tests, this_machine_has_the_sizes_that_linux_lists);
}
