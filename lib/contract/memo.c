#include "contract/memo.h"

/* Thread-local storage comes out of every thread's stack, so it is kept to 1 KiB. */
enum { SETS = 8, WAYS = 4 };

static _Thread_local weft_memo memos[SETS][WAYS];
static _Thread_local unsigned misses;

uint64_t weft_memo_key(const weft_request *request)
{
    const weft_problem *problem = &request->problem;
    uint64_t hash = weft_hash(weft_hash(1, request->kernels->isa), problem->dtype);
    hash = weft_hash(hash, 2 * request->ctx->repeats + problem->unary);
    for (const weft_nest *group = problem->groups; group < problem->groups + WEFT_GROUPS; group++) {
        hash = weft_hash(hash, group->depth);
        for (const weft_loop *loop = group->loops; loop < group->loops + group->depth; loop++) {
            hash = weft_hash(hash, loop->extent);
            for (int operand = 0; operand < WEFT_OPERANDS; operand++)
                hash = weft_hash(hash, loop->stride[operand]);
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
