/* Allocation. All of the library's memory comes from here. */
#ifndef WEFT_BASE_MEMORY_H
#define WEFT_BASE_MEMORY_H

#include <weft/context.h>

enum { WEFT_PAGE = 4 << 10, WEFT_HUGE_PAGE = 2 << 20 };

/* `size` bytes at a cache line, not cleared. An allocator of all zeros stands for malloc. */
weft_status weft_allocate(const char *operation, const weft_allocator *allocator, size_t size,
                          void **memory);

/* `memory` may be NULL. */
void weft_release(const weft_allocator *allocator, void *memory, size_t size);

/* Tells AddressSanitizer, if it is on, whether these bytes of a block may be touched. */
void weft_mark_usable(const void *memory, size_t size, bool usable);

#endif
