#include "runtime/context.h"

#include "base/error.h"
#include "kernels/isa.h"
#include "runtime/environment.h"
#include "runtime/placement.h"

#include <stdlib.h>

static const weft_context defaults = {.workspace_limit = SIZE_MAX};

const weft_context *weft_context_resolve(const weft_context *ctx)
{
    return ctx ? ctx : &defaults;
}

weft_status weft_context_create(weft_context **ctx)
{
    WEFT_TRY(weft_require("context_create", "ctx", ctx));
    weft_context *made = malloc(sizeof *made);
    if (!made)
        return WEFT_FAIL(WEFT_ERROR_MEMORY, "context_create: out of memory");
    *made = defaults;
    *ctx = made;
    return WEFT_OK;
}

void weft_context_free(weft_context *ctx)
{
    free(ctx);
}

weft_status weft_context_set_threads(weft_context *ctx, int threads)
{
    WEFT_TRY(weft_require("context_set_threads", "ctx", ctx));
    if (threads < 0 || threads > WEFT_MAX_THREADS)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "context_set_threads: %d threads asked for, but 0 to %d are possible",
                         threads, WEFT_MAX_THREADS);
    ctx->threads = threads;
    return WEFT_OK;
}

weft_status weft_context_set_placement(weft_context *ctx, weft_placement placement)
{
    WEFT_TRY(weft_require("context_set_placement", "ctx", ctx));
    if ((unsigned)placement >= WEFT_PLACEMENT_END)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "context_set_placement: %d is no placement",
                         (int)placement);
    ctx->placement = placement;
    return WEFT_OK;
}

weft_status weft_context_set_isa(weft_context *ctx, weft_isa isa)
{
    WEFT_TRY(weft_require("context_set_isa", "ctx", ctx));
    if ((unsigned)isa >= WEFT_ISA_END)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "context_set_isa: %d is no instruction set",
                         (int)isa);
    if (isa != WEFT_ISA_DEFAULT && !weft_isa_available(isa))
        return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED, "context_set_isa: this CPU or build has no %s",
                         weft_isa_name(isa));
    ctx->isa = isa;
    return WEFT_OK;
}

weft_status weft_context_set_workspace_limit(weft_context *ctx, size_t bytes)
{
    WEFT_TRY(weft_require("context_set_workspace_limit", "ctx", ctx));
    ctx->workspace_limit = bytes;
    return WEFT_OK;
}

weft_status weft_context_set_allocator(weft_context *ctx, const weft_allocator *allocator)
{
    WEFT_TRY(weft_require("context_set_allocator", "ctx", ctx));
    if (allocator && (!allocator->allocate || !allocator->release))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "context_set_allocator: the %s function is NULL",
                         allocator->allocate ? "release" : "allocate");
    ctx->allocator = allocator ? *allocator : defaults.allocator;
    return WEFT_OK;
}

weft_isa weft_context_isa(const weft_context *ctx)
{
    if (ctx && ctx->isa != WEFT_ISA_DEFAULT)
        return ctx->isa;
    return weft_read_environment()->isa;
}
