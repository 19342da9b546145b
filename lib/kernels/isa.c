/* Compiled at baseline flags, so that it runs on any CPU. */
#include "kernels/isa.h"

bool weft_isa_available(weft_isa isa)
{
    /* __builtin_cpu_supports also checks that the operating system saves the registers. */
#ifdef WEFT_HAVE_AVX2
    __builtin_cpu_init();
    if (isa == WEFT_ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
#if defined(WEFT_EMULATE_AVX512)
    if (isa == WEFT_ISA_AVX512)
        return true;
#elif defined(WEFT_HAVE_AVX512)
    if (isa == WEFT_ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
#endif
#ifdef WEFT_HAVE_NEON
    if (isa == WEFT_ISA_NEON)
        return true;
#endif
    return isa == WEFT_ISA_PORTABLE;
}

weft_isa weft_isa_best(void)
{
    static const weft_isa by_speed[] = {WEFT_ISA_AVX512, WEFT_ISA_AVX2, WEFT_ISA_NEON};
    for (size_t i = 0; i < sizeof by_speed / sizeof *by_speed; i++)
        if (weft_isa_available(by_speed[i]))
            return by_speed[i];
    return WEFT_ISA_PORTABLE;
}

const char *weft_isa_name(weft_isa isa)
{
    static const char *const names[WEFT_ISA_END] = {
        [WEFT_ISA_DEFAULT] = "default", [WEFT_ISA_PORTABLE] = "portable", [WEFT_ISA_AVX2] = "avx2",
        [WEFT_ISA_AVX512] = "avx512",   [WEFT_ISA_NEON] = "neon",
    };
    return (unsigned)isa < WEFT_ISA_END ? names[isa] : "invalid";
}
