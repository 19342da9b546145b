#include "contract/memo.h"

/* Thread-local storage comes out of every thread's stack, so it is kept to 1 KiB. */
enum { SETS = 8, WAYS = 4 };

static _Thread_local weft_memo memos[SETS][WAYS];
static _Thread_local unsigned misses;

static uint64_t mix(uint64_t hash, int64_t value)
{
    hash = (hash ^ (uint64_t)value) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 29;
}

uint64_t weft_memo_key(const weft_problem *problem, const weft_product_kernels *kernels)
{
    uint64_t hash = mix(mix(mix(1, kernels->isa), problem->dtype), problem->unary);
    for (const weft_nest *group = problem->groups; group < problem->groups + WEFT_GROUPS; group++) {
        hash = mix(hash, group->depth);
        for (const weft_loop *loop = group->loops; loop < group->loops + group->depth; loop++) {
            hash = mix(hash, loop->extent);
            for (int operand = 0; operand < WEFT_OPERANDS; operand++)
                hash = mix(hash, loop->stride[operand]);
        }
    }
    return hash | 1;
}

weft_memo *weft_memo_for(uint64_t key)
{
    weft_memo *set = memos[(key >> 32) % SETS];
    for (weft_memo *memo = set; memo < set + WAYS; memo++)
        if (memo->key == key || memo->key == 0)
            return memo;
    return &set[misses++ % WAYS];
}
