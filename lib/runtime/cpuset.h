/* A set of CPUs, by the operating system's numbers. */
#ifndef WEFT_RUNTIME_CPUSET_H
#define WEFT_RUNTIME_CPUSET_H

#include <limits.h>
#include <stdbool.h>

/* The most that Linux can be configured for. */
enum { WEFT_CPUSET_SIZE = 8192, WEFT_CPUSET_WORD = sizeof(unsigned long) * CHAR_BIT };

typedef struct weft_cpuset {
    unsigned long words[WEFT_CPUSET_SIZE / WEFT_CPUSET_WORD];
} weft_cpuset;

static inline void weft_cpuset_add(weft_cpuset *set, int cpu)
{
    set->words[cpu / WEFT_CPUSET_WORD] |= 1UL << cpu % WEFT_CPUSET_WORD;
}

static inline bool weft_cpuset_has(const weft_cpuset *set, int cpu)
{
    return set->words[cpu / WEFT_CPUSET_WORD] >> cpu % WEFT_CPUSET_WORD & 1;
}

int weft_cpuset_count(const weft_cpuset *set);

/* The calling thread's affinity mask. Both return false where the system has none, or refuses. */
bool weft_get_affinity(weft_cpuset *set);
bool weft_set_affinity(const weft_cpuset *set);

/* The CPU that the calling thread is on, or -1. */
int weft_current_cpu(void);

#endif
