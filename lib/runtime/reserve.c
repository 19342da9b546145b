#include "runtime/reserve.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "base/memory.h"
#include "runtime/openmp.h"
#include "runtime/team.h"

#include <pthread.h>
#include <string.h>

/* malloc keeps smaller blocks well enough. */
enum { LEAST_BYTES = 128 << 10 };

/* The bounds, which weft/context.h promises. A chain holds three blocks at once. */
enum { MOST_BLOCKS = 8, BASE_BYTES = 64 << 20, THREAD_BYTES = 8 << 20 };

static const weft_allocator system_allocator;

/* The blocks that no call is using, the oldest first. */
static struct {
    pthread_mutex_t lock;
    bool survives_fork;
    int count, threads;
    size_t bytes;
    weft_loan blocks[MOST_BLOCKS];
} reserve = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void lock(void)
{
    pthread_mutex_lock(&reserve.lock);
}

static void unlock(void)
{
    pthread_mutex_unlock(&reserve.lock);
}

__attribute__((constructor)) static void guard_against_forks(void)
{
    reserve.survives_fork = pthread_atfork(lock, unlock, unlock) == 0;
}

__attribute__((destructor)) static void leave_nothing(void)
{
    (void)weft_free_kept_workspace();
}

static size_t bound_for(int threads)
{
    return BASE_BYTES + (size_t)threads * THREAD_BYTES;
}

static weft_loan take_out(int index)
{
    weft_loan block = reserve.blocks[index];
    reserve.count--;
    reserve.bytes -= block.size;
    memmove(&reserve.blocks[index], &reserve.blocks[index + 1],
            (size_t)(reserve.count - index) * sizeof block);
    return block;
}

static void free_block(const weft_loan *block)
{
    weft_release(&system_allocator, block->block, block->size);
}

size_t weft_free_kept_workspace(void)
{
    weft_loan blocks[MOST_BLOCKS];
    int count = 0;
    lock();
    size_t bytes = reserve.bytes;
    while (reserve.count > 0)
        blocks[count++] = take_out(0);
    reserve.threads = 0;
    unlock();
    while (count > 0)
        free_block(&blocks[--count]);
    return bytes;
}

/* A lone thread's memory is better left with its own arena of malloc, and near its own core. */
bool weft_may_keep(const weft_context *ctx, size_t bytes)
{
    return bytes >= LEAST_BYTES && !ctx->allocator.allocate && ctx->workspace_limit == SIZE_MAX &&
           reserve.survives_fork && weft_choose_team_size(ctx, false).threads > 1;
}

static bool fits(const weft_loan *block, const weft_loan *wanted, size_t alignment)
{
    return block->stride >= wanted->stride && block->stride % alignment == 0 &&
           block->parts >= wanted->parts;
}

/* Of the blocks that are in parts as the wanted one is or is not: the smallest that fits, or else
 * the largest, which is then to be replaced. */
static weft_loan take_nearest(const weft_loan *wanted, size_t alignment)
{
    int fitting = -1, largest = -1;
    lock();
    for (int i = 0; i < reserve.count; i++) {
        const weft_loan *block = &reserve.blocks[i];
        if ((block->parts > 1) != (wanted->parts > 1))
            continue;
        if (largest < 0 || block->size > reserve.blocks[largest].size)
            largest = i;
        if (fits(block, wanted, alignment) &&
            (fitting < 0 || block->size <= reserve.blocks[fitting].size))
            fitting = i;
    }
    weft_loan found = largest < 0 ? (weft_loan){0} : take_out(fitting < 0 ? largest : fitting);
    unlock();
    return found;
}

/* A block of huge pages begins at one. */
static weft_status allocate(const char *operation, weft_loan *loan)
{
    loan->size = loan->stride * (size_t)loan->parts + WEFT_PAGE;
    WEFT_TRY(weft_allocate(operation, &system_allocator, loan->size, &loan->block));
    loan->memory = (char *)loan->block + (-(uintptr_t)loan->block & (WEFT_PAGE - 1));
    return WEFT_OK;
}

static size_t round_up(size_t bytes, size_t alignment)
{
    return (bytes + alignment - 1) / alignment * alignment;
}

/* The new block also serves the calls that the old one did, so that two never take turns. If
 * that is too much, the reserve starts afresh. */
static weft_status replace(const char *operation, size_t alignment, const weft_loan *old,
                           weft_loan *loan)
{
    weft_loan both = *loan;
    both.stride = round_up(old->stride > loan->stride ? old->stride : loan->stride, alignment);
    both.parts = (int)weft_max(old->parts, loan->parts);
    free_block(old);
    if ((double)both.stride * both.parts < (double)bound_for(loan->threads) &&
        allocate(operation, &both) == WEFT_OK) {
        *loan = both;
        return WEFT_OK;
    }
    (void)weft_free_kept_workspace();
    return allocate(operation, loan);
}

weft_status weft_borrow_parts(const char *operation, const weft_context *ctx, size_t each,
                              size_t alignment, int parts, weft_loan *loan)
{
    *loan = (weft_loan){.stride = round_up(each, alignment),
                        .parts = parts,
                        .threads = weft_choose_team_size(ctx, false).threads};
    weft_loan nearest = take_nearest(loan, alignment);
    nearest.threads = loan->threads = (int)weft_max(nearest.threads, loan->threads);
    if (fits(&nearest, loan, alignment))
        *loan = nearest;
    else
        WEFT_TRY(replace(operation, alignment, &nearest, loan));
    weft_mark_usable(loan->block, loan->size, false);
    for (int part = 0; part < parts; part++)
        weft_mark_usable(loan->memory + (size_t)part * loan->stride, each, true);
    return WEFT_OK;
}

/* In a parallel region every thread may be making calls of its own. */
weft_status weft_borrow(const char *operation, const weft_context *ctx, size_t bytes,
                        weft_loan *loan)
{
    if (weft_may_keep(ctx, bytes) && !weft_inside_region() &&
        bytes < bound_for(weft_choose_team_size(ctx, false).threads))
        return weft_borrow_parts(operation, ctx, bytes, WEFT_LINE, 1, loan);
    *loan = (weft_loan){.size = bytes};
    WEFT_TRY(weft_allocate(operation, &ctx->allocator, bytes, &loan->block));
    loan->memory = loan->block;
    return WEFT_OK;
}

static void keep(const weft_loan *loan)
{
    weft_loan surplus[MOST_BLOCKS];
    int count = 0;
    weft_mark_usable(loan->block, loan->size, false);
    lock();
    reserve.threads = loan->threads > reserve.threads ? loan->threads : reserve.threads;
    while (reserve.count == MOST_BLOCKS || reserve.bytes + loan->size > bound_for(reserve.threads))
        surplus[count++] = take_out(0);
    reserve.blocks[reserve.count++] = *loan;
    reserve.bytes += loan->size;
    unlock();
    while (count > 0)
        free_block(&surplus[--count]);
}

void weft_give_back(const weft_context *ctx, const weft_loan *loan)
{
    if (!loan->block)
        return;
    if (loan->threads > 0 && loan->size <= bound_for(loan->threads))
        keep(loan);
    else
        weft_release(&ctx->allocator, loan->block, loan->size);
}
