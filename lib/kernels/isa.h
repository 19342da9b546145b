/* The instruction sets: which are built, and which this CPU runs. */
#ifndef WEFT_KERNELS_ISA_H
#define WEFT_KERNELS_ISA_H

#include <weft/context.h>

/* The length of a table indexed by weft_isa. */
enum { WEFT_ISA_END = WEFT_ISA_NEON + 1 };

#ifdef WEFT_HAVE_AVX2
#define WEFT_IF_AVX2(entry) entry
#else
#define WEFT_IF_AVX2(entry)
#endif
#ifdef WEFT_HAVE_AVX512
#define WEFT_IF_AVX512(entry) entry
#else
#define WEFT_IF_AVX512(entry)
#endif
#ifdef WEFT_HAVE_NEON
#define WEFT_IF_NEON(entry) entry
#else
#define WEFT_IF_NEON(entry)
#endif

/* Expands X(enumerator, suffix) for each instruction set in this build. A leaf that is defined as
 * WEFT_TARGET_NAME(name) is `name_suffix` outside. */
#define WEFT_FOR_EACH_ISA(X)                                                                       \
    X(WEFT_ISA_PORTABLE, portable)                                                                 \
    WEFT_IF_AVX2(X(WEFT_ISA_AVX2, avx2))                                                           \
    WEFT_IF_AVX512(X(WEFT_ISA_AVX512, avx512)) WEFT_IF_NEON(X(WEFT_ISA_NEON, neon))

/* Whether its kernels are in this build and this CPU runs them. */
bool weft_isa_available(weft_isa isa);

weft_isa weft_isa_best(void);

#endif
