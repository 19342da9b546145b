#include "runtime/workspace.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "base/memory.h"
#include "runtime/topology.h"

/* A smaller part stays in its core's own caches, wherever its pages lie. */
enum { OUTGROWS_L1 = 32 << 10, OUTGROWS_L2 = 512 << 10 };

size_t weft_workspace_alignment(size_t each, int nodes)
{
    if (each >= OUTGROWS_L2 && nodes > 1)
        return WEFT_HUGE_PAGE;
    return each >= OUTGROWS_L1 ? WEFT_PAGE : WEFT_LINE;
}

static size_t alignment_for(size_t each, int workers)
{
    if (workers == 1)
        return WEFT_LINE;
    int nodes = each >= OUTGROWS_L2 ? weft_machine_topology()->groups[WEFT_LEVEL_NODE] : 1;
    return weft_workspace_alignment(each, nodes);
}

static size_t part_offset(size_t shared, size_t each, size_t alignment, int worker)
{
    size_t mask = alignment - 1;
    return ((shared + mask) & ~mask) + ((each + mask) & ~mask) * (size_t)worker;
}

size_t weft_workspace_size(size_t shared, size_t each, int workers)
{
    size_t alignment = alignment_for(each, workers);
    size_t size = part_offset(shared, each, alignment, workers);
    return size ? size + alignment : 0;
}

/* Blocks of their own, so that a worker's pages do not move with the size of the shared part. */
static weft_status borrow_apart(const char *operation, const weft_context *ctx, size_t alignment,
                                weft_workspace *workspace)
{
    weft_loan *loans = workspace->loans;
    if (workspace->shared)
        WEFT_TRY(weft_borrow(operation, ctx, workspace->shared, &loans[0]));
    weft_status status = weft_borrow_parts(operation, ctx, workspace->each, alignment,
                                           workspace->workers, &loans[1]);
    if (status != WEFT_OK) {
        weft_give_back(ctx, &loans[0]);
        return status;
    }
    workspace->memory = loans[0].memory;
    workspace->parts = loans[1].memory;
    workspace->stride = loans[1].stride;
    return WEFT_OK;
}

weft_status weft_workspace_acquire(const char *operation, const weft_context *ctx,
                                   const weft_buffer *supplied, weft_workspace *workspace)
{
    size_t limit = supplied ? supplied->size : ctx->workspace_limit;
    size_t size = weft_workspace_size(workspace->shared, workspace->each, workspace->workers);
    while (size > limit && workspace->workers > 1)
        size = weft_workspace_size(workspace->shared, workspace->each, --workspace->workers);
    if (size > limit)
        return WEFT_FAIL(WEFT_ERROR_WORKSPACE, "%s: needs %zu bytes of workspace, but %s %zu",
                         operation, size, supplied ? "was given" : "the limit is", limit);

    size_t alignment = alignment_for(workspace->each, workspace->workers);
    workspace->allocated = supplied ? 0 : size;
    workspace->memory = workspace->parts = NULL;
    workspace->loans[0].block = workspace->loans[1].block = NULL;
    if (size == 0)
        return WEFT_OK;
    if (!supplied && workspace->workers > 1 && workspace->each > 0 && weft_may_keep(ctx, size))
        return borrow_apart(operation, ctx, alignment, workspace);
    if (!supplied)
        WEFT_TRY(weft_borrow(operation, ctx, size, &workspace->loans[0]));
    char *start = supplied ? supplied->memory : workspace->loans[0].memory;
    workspace->memory = start + (-(uintptr_t)start & (alignment - 1));
    workspace->parts = workspace->memory + part_offset(workspace->shared, 0, alignment, 0);
    workspace->stride = part_offset(0, workspace->each, alignment, 1);
    return WEFT_OK;
}

void *weft_workspace_part(const weft_workspace *workspace, int worker)
{
    return workspace->parts ? workspace->parts + workspace->stride * (size_t)worker : NULL;
}

void weft_workspace_release(const weft_context *ctx, const weft_workspace *workspace)
{
    if (!workspace->allocated)
        return;
    weft_give_back(ctx, &workspace->loans[0]);
    weft_give_back(ctx, &workspace->loans[1]);
}
