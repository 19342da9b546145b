/** @file
 * The context: threads, placement, instruction set, workspace limit and allocator.
 *
 * Every operation takes a context, and NULL means the defaults. Any number of threads may use one
 * context at once, as long as none changes it meanwhile. Plans and tensors copy what they need
 * from it, so it may be freed before them.
 */
#ifndef WEFT_CONTEXT_H
#define WEFT_CONTEXT_H

#include <stdio.h>
#include <weft/types.h>

WEFT_BEGIN_DECLS

/** The settings under which operations run. */
typedef struct weft_context weft_context;

/** The instruction set of the kernels. */
typedef enum weft_isa {
    WEFT_ISA_DEFAULT,  /**< The one that `WEFT_ISA` names, or else the best that the CPU has. */
    WEFT_ISA_PORTABLE, /**< Runs anywhere. */
    WEFT_ISA_AVX2,     /**< x86-64 with AVX2 and FMA. */
    WEFT_ISA_AVX512,   /**< x86-64 with AVX-512 F, DQ, BW and VL. */
    WEFT_ISA_NEON      /**< aarch64. */
} weft_isa;

/** Where the threads of a long call run while it lasts. They stay within the calling thread's CPUs
 * and take whole cores before SMT siblings. Nothing is bound inside the caller's parallel region,
 * or when `OMP_PROC_BIND` or `OMP_PLACES` is set. */
typedef enum weft_placement {
    /** The one that `WEFT_PLACEMENT` names, or else spread if the team covers every allowed core
     * and none if it does not. */
    WEFT_PLACEMENT_DEFAULT,
    WEFT_PLACEMENT_NONE,   /**< Wherever the operating system puts them. */
    WEFT_PLACEMENT_SPREAD, /**< Evenly over packages, NUMA nodes and last-level caches. */
    WEFT_PLACEMENT_CLOSE   /**< On neighbouring cores. */
} weft_placement;

/** A source of memory. Its functions are called only by the thread that called Weft. */
typedef struct weft_allocator {
    /** Returns `size` bytes (never 0) at a multiple of `alignment`, a power of two, or NULL. */
    void *(*allocate)(size_t size, size_t alignment, void *user);
    /** Takes back what `allocate` returned for `size`. */
    void (*release)(void *memory, size_t size, void *user);
    void *user; /**< Passed to both. */
} weft_allocator;

/** Makes a context with the default settings. Fails only for lack of memory. */
WEFT_API weft_status weft_context_create(weft_context **ctx);

/** Frees a context. NULL is allowed. */
WEFT_API void weft_context_free(weft_context *ctx);

/** Sets the number of threads, at most 1024. 0 restores the default: `WEFT_NUM_THREADS`, or else
 * OpenMP's number within the affinity mask and the container's CPU quota. Inside the caller's
 * parallel region it only caps how many of that team's threads a call uses. */
WEFT_API weft_status weft_context_set_threads(weft_context *ctx, int threads);

/** Sets the placement policy. It has no effect where threads cannot be bound. */
WEFT_API weft_status weft_context_set_placement(weft_context *ctx, weft_placement placement);

/** Sets the instruction set. Fails with WEFT_ERROR_UNSUPPORTED if the CPU or the build lacks it. */
WEFT_API weft_status weft_context_set_isa(weft_context *ctx, weft_isa isa);

/** Caps the bytes of workspace of one call. SIZE_MAX, the default, is no cap. A call uses fewer
 * threads to stay below it, and fails with WEFT_ERROR_WORKSPACE if one thread needs more. */
WEFT_API weft_status weft_context_set_workspace_limit(weft_context *ctx, size_t bytes);

/** Sets the allocator of tensors, plans and workspace, which is copied. NULL restores malloc. */
WEFT_API weft_status weft_context_set_allocator(weft_context *ctx, const weft_allocator *allocator);

/** Frees the workspace that the library keeps between calls, and returns its size in bytes. Calls
 * on several threads keep theirs, so that the next need not fault it in again: at most 64 MiB in
 * all, plus 8 MiB for each thread of the largest team. A context with an allocator or a workspace
 * limit neither uses nor keeps any. This may be called at any time, from any thread. */
WEFT_API size_t weft_free_kept_workspace(void);

/** The number of threads that a large call made here and now would ask for. */
WEFT_API int weft_context_threads(const weft_context *ctx);

/** The instruction set that calls use; never WEFT_ISA_DEFAULT. */
WEFT_API weft_isa weft_context_isa(const weft_context *ctx);

/** The name of an instruction set as `WEFT_ISA` spells it, such as "avx2". */
WEFT_API const char *weft_isa_name(weft_isa isa);

/** Prints what a large call made here and now would use, one `name: value` line each for the
 * topology, caches, threads, placement and kernel, with where each choice came from. A `warning:`
 * line follows for each `WEFT_` variable that is malformed or cannot be obeyed. The values are for
 * people to read, and their wording may change. Fails with WEFT_ERROR_IO if the stream does. */
WEFT_API weft_status weft_context_print(const weft_context *ctx, FILE *stream);

WEFT_END_DECLS

#endif
