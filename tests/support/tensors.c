#include "support/tensors.h"

#include <stdlib.h>

double complex number_at(const weft_tensor *tensor, int64_t position)
{
    weft_iter iter = weft_tensor_iter(tensor);
    const void *element = element_at(iter, position);
    if (iter.dtype == WEFT_BOOL)
        return *(const uint8_t *)element;
    if (iter.dtype == WEFT_I32)
        return *(const int32_t *)element;
    if (iter.dtype == WEFT_I64)
        return (double)*(const int64_t *)element;
    return floating_load(iter.dtype, element);
}

void set_number_at(weft_tensor *tensor, int64_t position, double complex value)
{
    weft_iter iter = weft_tensor_iter(tensor);
    void *element = element_at(iter, position);
    if (iter.dtype == WEFT_BOOL)
        *(uint8_t *)element = creal(value) > 0;
    else if (iter.dtype == WEFT_I32)
        *(int32_t *)element = (int32_t)creal(value);
    else if (iter.dtype == WEFT_I64)
        *(int64_t *)element = (int64_t)creal(value);
    else
        floating_store(iter.dtype, element, value);
}

weft_tensor *counting_tensor(weft_dtype dtype, int order, const int64_t *extents, const int *layout)
{
    weft_tensor *tensor;
    assert_ok(weft_tensor_create(NULL, dtype, order, extents, layout, &tensor));
    for (int64_t position = 0; position < weft_tensor_size(tensor); position++)
        set_number_at(tensor, position, (double)position + 1);
    return tensor;
}

weft_tensor *tensor_of(int order, const int64_t *extents, const double *numbers)
{
    weft_tensor *tensor = counting_tensor(WEFT_F64, order, extents, NULL);
    memcpy(weft_tensor_data(tensor), numbers, (size_t)weft_tensor_size(tensor) * sizeof *numbers);
    return tensor;
}

/* A range of `extent` indices, and the extent of a parent that has room for it. */
static weft_range random_range(int64_t offset, int64_t extent, int64_t *room)
{
    *room = extent;
    if (extent == 0 || random_between(0, 1))
        return weft_range_all();
    int64_t step = random_between(1, 2), first = offset + random_between(0, 1);
    int64_t last = first + (extent - 1) * step;
    *room = last - offset + random_between(1, 2);
    return random_between(0, 2) ? weft_range_by(first, last, step)
                                : weft_range_by(last, first, -step);
}

weft_tensor *random_tensor(weft_dtype dtype, int order, const int64_t *extents)
{
    int layout[WEFT_MAX_ORDER];
    int64_t offsets[WEFT_MAX_ORDER], room[WEFT_MAX_ORDER];
    weft_range ranges[WEFT_MAX_ORDER];
    random_permutation(order, layout);
    for (int mode = 0; mode < order; mode++) {
        offsets[mode] = random_between(-5, 5);
        ranges[mode] = random_range(offsets[mode], extents[mode], &room[mode]);
    }
    bool viewed = random_between(0, 1);
    weft_tensor *tensor = counting_tensor(dtype, order, viewed ? room : extents, layout);
    assert_ok(weft_set_offsets(tensor, offsets));
    if (viewed) {
        weft_tensor *parent = tensor;
        assert_ok(weft_view(parent, order, ranges, &tensor));
        weft_tensor_free(parent);
    }
    for (int64_t position = 0; position < weft_tensor_size(tensor); position++) {
        double real = (double)random_between(-3, 3);
        set_number_at(tensor, position, real + (double)random_between(-3, 3) * I);
    }
    return tensor;
}

int random_shape(int most, int64_t *extents)
{
    int order = (int)random_between(0, most);
    for (int mode = 0; mode < order; mode++)
        extents[mode] = random_between(0, 40) ? random_between(1, 4) : 0;
    return order;
}

weft_dtype random_arithmetic_type(void)
{
    static const weft_dtype types[] = {WEFT_F32, WEFT_F64, WEFT_C64, WEFT_C128, WEFT_I32, WEFT_I64};
    return types[random_between(0, COUNT(types) - 1)];
}

weft_context random_context(void)
{
    static const int threads[] = {1, 2, 3, 8};
    return eager_context(threads[random_between(0, COUNT(threads) - 1)], WEFT_ISA_DEFAULT);
}

void index_of_position(const weft_tensor *tensor, int64_t position, int64_t *index)
{
    for (int mode = 0; mode < weft_tensor_order(tensor); mode++) {
        index[mode] = position % weft_tensor_extents(tensor)[mode];
        position /= weft_tensor_extents(tensor)[mode];
    }
}

int64_t position_of_index(const weft_tensor *tensor, const int64_t *index)
{
    int64_t position = 0;
    for (int mode = weft_tensor_order(tensor) - 1; mode >= 0; mode--)
        position = position * weft_tensor_extents(tensor)[mode] + index[mode];
    return position;
}

bool list_is(int order, const int64_t *list, int count, const int64_t *expected)
{
    return order == count && memcmp(list, expected, (size_t)count * sizeof *list) == 0;
}

bool layout_is(const weft_tensor *tensor, int count, const int64_t *expected)
{
    bool same = weft_tensor_order(tensor) == count;
    for (int rank = 0; same && rank < count; rank++)
        same = weft_tensor_layout(tensor)[rank] == expected[rank];
    return same;
}

bool numbers_are(const weft_tensor *tensor, int count, const int64_t *expected)
{
    bool same = weft_tensor_size(tensor) == count;
    for (int position = 0; same && position < count; position++)
        same = number_at(tensor, position) == (double)expected[position];
    return same;
}

/* The memory is not zero, so that a result which relies on that shows. */
static void *allocate_on_ledger(size_t size, size_t alignment, void *user)
{
    ledger *books = user;
    void *memory;
    if (++books->calls == books->failing || posix_memalign(&memory, alignment, size) != 0)
        return NULL;
    books->held += size;
    books->peak = books->held > books->peak ? books->held : books->peak;
    return memset(memory, 0x55, size);
}

static void release_on_ledger(void *memory, size_t size, void *user)
{
    ((ledger *)user)->held -= size;
    free(memory);
}

weft_context ledger_context(ledger *books)
{
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.allocator = (weft_allocator){allocate_on_ledger, release_on_ledger, books};
    return ctx;
}

void free_tensor_list(int count, weft_tensor **tensors)
{
    for (int i = 0; i < count; i++)
        weft_tensor_free(tensors[i]);
}
