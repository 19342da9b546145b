#include "support/operand.h"

#include "support/random.h"

#include <check.h>
#include <complex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Sets the strides. Returns the elements from the lowest address to the highest. */
static int64_t arrange(operand *made, int order, arrangement kind, int64_t *origin)
{
    int layout[WEFT_MAX_ORDER];
    random_permutation(order, layout);
    int64_t stride = 1, span = 1;
    for (int i = 0; i < order; i++) {
        int mode = kind == FIRST_ORDER ? i : kind == LAST_ORDER ? order - 1 - i : layout[i];
        int64_t extent = made->extents[mode] ? made->extents[mode] : 1;
        bool irregular = kind == ANY_STRIDES;
        if (irregular && random_between(0, 4) == 0)
            stride *= 2;
        made->strides[mode] = stride;
        span += stride * (extent - 1);
        if (irregular && random_between(0, 3) == 0) {
            made->strides[mode] = -stride;
            *origin += stride * (extent - 1);
        }
        stride *= extent + (irregular && random_between(0, 2) == 0);
    }
    return span;
}

static guard_side touched = GUARD_AT_RANDOM;

void operands_touch(guard_side side)
{
    touched = side;
}

static void map_between_guards(operand *made)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE), usable = (made->bytes + page - 1) / page * page;
    made->mapped = usable + 2 * page;
    made->mapping = mmap(NULL, made->mapped, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert(made->mapping != MAP_FAILED &&
              mprotect(made->mapping + page, usable, PROT_READ | PROT_WRITE) == 0);
    bool at_end = touched == GUARD_AT_RANDOM ? random_between(0, 1) : touched == GUARD_AFTER;
    made->storage = made->mapping + page + (at_end ? usable - made->bytes : 0);
}

static void randomise(weft_dtype dtype, char *element)
{
    uint64_t bits = dtype == WEFT_BOOL ? random_bits() & 1 : random_bits();
    if (dtype == WEFT_F32 || dtype == WEFT_F64 || dtype == WEFT_C64 || dtype == WEFT_C128) {
        double real = random_real();
        floating_store(dtype, element, real + random_real() * I);
    } else {
        memcpy(element, &bits, weft_dtype_size(dtype));
    }
}

operand *operand_create(weft_dtype dtype, int order, const int64_t *extents, arrangement kind)
{
    operand *made = calloc(1, sizeof *made);
    if (!made)
        abort();
    made->size = 1;
    for (int mode = 0; mode < order; mode++) {
        made->extents[mode] = extents[mode];
        made->size *= extents[mode];
    }
    size_t size = weft_dtype_size(dtype);
    int64_t origin = 0;
    made->bytes = (size_t)arrange(made, order, kind, &origin) * size;
    map_between_guards(made);
    for (size_t at = 0; at < made->bytes; at += size)
        randomise(dtype, made->storage + at);
    made->iter = (weft_iter){
        made->storage + (size_t)origin * size, dtype, order, made->extents, made->strides, 0};
    return made;
}

void operand_free(operand *made)
{
    munmap(made->mapping, made->mapped);
    free(made);
}

void *element_at(weft_iter iter, int64_t position)
{
    int64_t offset = 0;
    for (int mode = 0; mode < iter.order; mode++) {
        offset += position % iter.extents[mode] * iter.strides[mode];
        position /= iter.extents[mode];
    }
    size_t size = iter.dtype == WEFT_OPAQUE ? iter.element_size : weft_dtype_size(iter.dtype);
    return (char *)iter.data + offset * (int64_t)size;
}

double _Complex floating_load(weft_dtype dtype, const void *element)
{
    if (dtype == WEFT_F32)
        return *(const float *)element;
    if (dtype == WEFT_F64)
        return *(const double *)element;
    return dtype == WEFT_C64 ? *(const float _Complex *)element : *(const double _Complex *)element;
}

void floating_store(weft_dtype dtype, void *element, double _Complex value)
{
    if (dtype == WEFT_F32)
        *(float *)element = (float)creal(value);
    else if (dtype == WEFT_F64)
        *(double *)element = creal(value);
    else if (dtype == WEFT_C64)
        *(float _Complex *)element = (float _Complex)value;
    else
        *(double _Complex *)element = value;
}
