/* The choice among the instruction sets, compiled at baseline flags. */
#include "kernels/elementwise/leaves.h"

#include "kernels/elementwise/functions.h"

#define MOVERS(isa, suffix) [isa] = &weft_movers_##suffix,
#define TYPED_LEAVES(isa, suffix) [isa] = weft_typed_leaves_##suffix,
#define FUNCTIONS(isa, suffix) [isa] = &weft_functions_##suffix,

const weft_movers *weft_movers_for(weft_isa isa)
{
    static const weft_movers *const movers[WEFT_ISA_END] = {WEFT_FOR_EACH_ISA(MOVERS)};
    return movers[isa];
}

const weft_typed_leaves *weft_leaves_for(weft_isa isa, weft_dtype dtype)
{
    static const weft_typed_leaves *const *const leaves[WEFT_ISA_END] = {
        WEFT_FOR_EACH_ISA(TYPED_LEAVES)};
    return leaves[isa][dtype];
}

const weft_functions *weft_functions_for(weft_isa isa)
{
    static const weft_functions *const functions[WEFT_ISA_END] = {WEFT_FOR_EACH_ISA(FUNCTIONS)};
    return functions[isa];
}
