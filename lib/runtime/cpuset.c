/* The system's own calls are used rather than hwloc's, which need a loaded topology, allocate, and
 * trim a mask to the CPUs of that topology, so that they cannot always put back what was there. */
#include "runtime/cpuset.h"

#include <sched.h>

int weft_cpuset_count(const weft_cpuset *set)
{
    int count = 0;
    for (int i = 0; i < WEFT_CPUSET_SIZE / WEFT_CPUSET_WORD; i++)
        if (set->words[i])
            count += __builtin_popcountl(set->words[i]);
    return count;
}

#ifdef __linux__
bool weft_get_affinity(weft_cpuset *set)
{
    return sched_getaffinity(0, sizeof set->words, (cpu_set_t *)set->words) == 0;
}

bool weft_set_affinity(const weft_cpuset *set)
{
    return sched_setaffinity(0, sizeof set->words, (const cpu_set_t *)set->words) == 0;
}

int weft_current_cpu(void)
{
    return sched_getcpu();
}
#else
bool weft_get_affinity(weft_cpuset *set)
{
    (void)set;
    return false;
}

bool weft_set_affinity(const weft_cpuset *set)
{
    (void)set;
    return false;
}

int weft_current_cpu(void)
{
    return -1;
}
#endif
