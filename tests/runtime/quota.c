/* CPU quotas, read from made-up /proc and /sys trees, and the team size that follows. */
#include "runtime/quota.h"

#include "runtime/team.h"
#include "support/files.h"
#include "support/test.h"

#define MOUNTS "proc/self/mountinfo"
#define GROUPS "proc/self/cgroup"
#define V2                                                                                         \
    "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n"
#define V1(group)                                                                                  \
    "31 30 0:27 " group " /cg/cpuset rw - cgroup cgroup rw,cpuset\n"                               \
    "32 30 0:28 " group " /cg/cpu rw master:9 - cgroup cgroup rw,cpu,cpuacct\n"                    \
    "33 30 0:29 / /cg/unified rw - cgroup2 cgroup2 rw\n"
#define V1_GROUPS "5:cpuset:/other\n4:cpu,cpuacct:/docker/c1\n0::/\n"

static const struct {
    int cpus;
    const char *files[13]; /* paths and contents in turn */
} machines[] = {
    {1, {MOUNTS, V2, GROUPS, "0::/\n", "cg/cpu.max", "100000 100000\n"}},
    {3, {MOUNTS, V2, GROUPS, "0::/\n", "cg/cpu.max", "125000 50000\n"}},
    {1, {MOUNTS, V2, GROUPS, "0::/\n", "cg/cpu.max", "1000 100000\n"}},
    {0, {MOUNTS, V2, GROUPS, "0::/\n", "cg/cpu.max", "max 100000\n"}},
    /* The tightest of a group and its ancestors holds, and another group's does not. */
    {2,
     {MOUNTS, V2, GROUPS, "0::/a/b:c/d\n", "cg/a/cpu.max", "200000 100000\n", "cg/a/b:c/cpu.max",
      "max 100000\n", "cg/a/b:c/d/cpu.max", "800000 100000\n", "cg/e/cpu.max", "1000 100000\n"}},
    {0, {MOUNTS, V2, GROUPS, "0::/../outside\n", "cg/cpu.max", "100000 100000\n"}},
    {4,
     {MOUNTS, "30 22 0:26 / /c\\040g rw - cgroup2 none rw\n", GROUPS, "0::/\n", "c g/cpu.max",
      "400000 100000\n"}},
    /* cgroup v1, seen from the host and from a container that mounts only its own group. */
    {2,
     {MOUNTS, V1("/"), GROUPS, V1_GROUPS, "cg/cpu/docker/c1/cpu.cfs_quota_us", "150000\n",
      "cg/cpu/docker/c1/cpu.cfs_period_us", "100000\n"}},
    {1,
     {MOUNTS, V1("/docker/c1"), GROUPS, V1_GROUPS, "cg/cpu/cpu.cfs_quota_us", "100000\n",
      "cg/cpu/cpu.cfs_period_us", "100000\n"}},
    {0,
     {MOUNTS, V1("/docker/c"), GROUPS, V1_GROUPS, "cg/cpu/cpu.cfs_quota_us", "100000\n",
      "cg/cpu/cpu.cfs_period_us", "100000\n"}},
    {0,
     {MOUNTS, V1("/docker/c1"), GROUPS, V1_GROUPS, "cg/cpu/cpu.cfs_quota_us", "-1\n",
      "cg/cpu/cpu.cfs_period_us", "100000\n"}},
    /* Files that are missing or make no sense set no limit. */
    {0, {NULL}},
    {0, {MOUNTS, V2, "cg/cpu.max", "100000 100000\n"}},
    {0, {MOUNTS, "\n - \n1 2 - cgroup2\n", GROUPS, "0::/\n"}},
    {0, {MOUNTS, V2, GROUPS, "nonsense\n0:\n", "cg/cpu.max", "100000 100000\n"}},
    {0, {MOUNTS, V2, GROUPS, "0::/\n", "cg/cpu.max", "100000 0\n"}},
    {0, {MOUNTS, V2, GROUPS, "0::/\n", "cg/cpu.max", ""}},
};

START_TEST(the_quota_is_read_from_these_files)
{
    enter_scratch_folder();
    for (const char *const *file = machines[_i].files; *file; file += 2)
        put_text_in_folders(file[0], file[1]);
    ck_assert_int_eq(weft_read_quota("."), machines[_i].cpus);
}
END_TEST

static const struct {
    weft_team_limits limits;
    int threads;
    const char *reason;
} teams[] = {
    {{.openmp = 64}, 64, "default"},
    {{.openmp = 64, .quota = 1}, 1, "quota"},
    {{.openmp = 4, .quota = 6}, 4, "default"},
    {{.openmp = 64, .mask = 3, .quota = 6}, 3, "mask"},
    {{.openmp = 16, .openmp_variable = true, .mask = 3, .quota = 1}, 16, "OMP_NUM_THREADS"},
    {{.variable = 5, .openmp = 16, .openmp_variable = true, .quota = 1}, 5, "WEFT_NUM_THREADS"},
    {{.context = 7, .variable = 5, .openmp = 16, .quota = 1}, 7, "context"},
    {{.context = 7, .openmp = 16, .thread_limit = 2}, 2, "OMP_THREAD_LIMIT"},
    {{.openmp = 5000}, WEFT_MAX_THREADS, "limit"},
};

START_TEST(these_limits_give_this_team)
{
    weft_team_size size = weft_team_size_within(&teams[_i].limits);
    ck_assert_int_eq(size.threads, teams[_i].threads);
    ck_assert_ptr_nonnull(strstr(size.reason, teams[_i].reason));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_quota_is_read_from_these_files, 0, COUNT(machines));
    tcase_add_loop_test(tests, these_limits_give_this_team, 0, COUNT(teams));
}
