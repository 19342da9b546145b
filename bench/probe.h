/* Loops that run at the machine's limits, built once per instruction set. */
#ifndef BENCH_PROBE_H
#define BENCH_PROBE_H

#include "kernels/isa.h"

/* `bytes` is a multiple of this, and memory is aligned to it. */
enum { PROBE_UNIT = 4096 };

typedef struct bench_probes {
    /* Returns the operations done, counted in double; float does twice as many in the same time. */
    double (*arithmetic)(int64_t rounds);
    /* These go through memory in `streams` equal parts at once: 1, 2, 4 or 8. */
    void (*read)(const char *from, int64_t bytes, int streams);
    void (*copy)(const char *from, char *to, int64_t bytes, int streams, bool streaming);
} bench_probes;

#define DECLARE_PROBES(isa, suffix) extern const bench_probes bench_probes_##suffix;
WEFT_FOR_EACH_ISA(DECLARE_PROBES)

#endif
