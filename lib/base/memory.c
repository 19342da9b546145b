#include "base/memory.h"

#include "base/arithmetic.h"
#include "base/error.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Its macros do nothing unless AddressSanitizer is on. */
#ifdef __has_include
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#endif
#endif

void weft_mark_usable(const void *memory, size_t size, bool usable)
{
    (void)memory, (void)size, (void)usable;
#ifdef ASAN_POISON_MEMORY_REGION
    ASAN_POISON_MEMORY_REGION(memory, usable ? 0 : size);
    ASAN_UNPOISON_MEMORY_REGION(memory, usable ? size : 0);
#endif
}

/* Aligned by hand, with malloc's pointer kept just before the block: malloc hands a freed block
 * out again with its pages still mapped, whereas the slivers that posix_memalign cuts off keep
 * glibc from doing so, and touching fresh pages can cost more than the operation. */
static void *allocate_default(size_t size)
{
    size_t alignment = size >= WEFT_HUGE_PAGE ? WEFT_HUGE_PAGE : WEFT_LINE;
    if (size > PTRDIFF_MAX - 2 * (size_t)WEFT_HUGE_PAGE)
        return NULL;
    char *base = malloc(size + alignment + sizeof base);
    if (!base)
        return NULL;
    char *block = base + sizeof base;
    block += -(uintptr_t)block & (alignment - 1);
    memcpy(block - sizeof base, &base, sizeof base);
    /* The slack after the block would hide an overrun of up to a whole vector. */
    weft_mark_usable(block + size, alignment + sizeof base - (size_t)(block - base), false);
#ifdef MADV_HUGEPAGE
    if (size >= WEFT_HUGE_PAGE)
        (void)madvise(block, size / WEFT_HUGE_PAGE * WEFT_HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return block;
}

weft_status weft_allocate(const char *operation, const weft_allocator *allocator, size_t size,
                          void **memory)
{
    size = size ? size : 1;
    void *block = allocator->allocate ? allocator->allocate(size, WEFT_LINE, allocator->user)
                                      : allocate_default(size);
    if (!block)
        return WEFT_FAIL(WEFT_ERROR_MEMORY, "%s: out of memory for %zu bytes", operation, size);
    *memory = block;
    return WEFT_OK;
}

void weft_release(const weft_allocator *allocator, void *memory, size_t size)
{
    if (!memory)
        return;
    if (allocator->allocate) {
        allocator->release(memory, size ? size : 1, allocator->user);
        return;
    }
    void *base;
    memcpy(&base, (char *)memory - sizeof base, sizeof base);
    free(base);
}
