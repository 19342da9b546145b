#include "runtime/workspace.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "base/memory.h"

static size_t whole_lines(size_t bytes)
{
    return (bytes + WEFT_LINE - 1) / WEFT_LINE * WEFT_LINE;
}

size_t weft_workspace_size(size_t shared, size_t each, int workers)
{
    size_t size = whole_lines(shared) + whole_lines(each) * (size_t)workers;
    return size ? size + WEFT_LINE : 0;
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

    workspace->allocated = 0;
    workspace->memory = NULL;
    if (size == 0)
        return WEFT_OK;
    if (supplied) {
        workspace->memory = supplied->memory + (-(uintptr_t)supplied->memory & (WEFT_LINE - 1));
        return WEFT_OK;
    }
    void *memory;
    WEFT_TRY(weft_allocate(operation, &ctx->allocator, size, &memory));
    workspace->memory = memory;
    workspace->allocated = size;
    return WEFT_OK;
}

void *weft_workspace_part(const weft_workspace *workspace, int worker)
{
    if (!workspace->memory)
        return NULL;
    return workspace->memory + whole_lines(workspace->shared) +
           whole_lines(workspace->each) * (size_t)worker;
}

void weft_workspace_release(const weft_context *ctx, const weft_workspace *workspace)
{
    if (workspace->allocated)
        weft_release(&ctx->allocator, workspace->memory, workspace->allocated);
}
