#include "hardening/scene.h"

#include <stdlib.h>

enum { ARENA = 8192, ROOM_AT_A = 4096, INPUTS = 12 };

struct scene scene;

static ledger books;
static weft_context context;

/* The elements of every input, those of `a` first. */
static double arena[ARENA];
static weft_tensor *inputs[INPUTS];
static int input_count;
static int64_t arena_used;

static uint64_t state_before;
static size_t held_before;
static int64_t refusals;

static weft_tensor *wrap(void *data, weft_dtype dtype, int order, const int64_t *extents,
                         bool last_order)
{
    int64_t strides[WEFT_MAX_ORDER], size = 1;
    for (int i = 0; i < order; i++) {
        int mode = last_order ? order - 1 - i : i;
        strides[mode] = size;
        size *= extents[mode];
    }
    ck_assert_int_lt(size, ROOM_AT_A);
    weft_tensor *made;
    assert_ok(weft_tensor_wrap(&context, (weft_iter){data, dtype, order, extents, strides, 0}, NULL,
                               NULL, &made));
    return made;
}

static weft_tensor *input(int order, const int64_t *extents, bool last_order)
{
    weft_tensor *made = wrap(arena + arena_used, WEFT_F64, order, extents, last_order);
    arena_used += input_count == 0 ? ROOM_AT_A : weft_tensor_size(made);
    return inputs[input_count++] = made;
}

static void refill_arena(void)
{
    for (int64_t i = 0; i < arena_used; i++)
        arena[i] = random_real();
}

void scene_open(int variant)
{
    random_start(variant);
    context = ledger_context(&books);
    context.eager = variant == 1;
    context.threads = 1 + variant;
    arena_used = input_count = 0;
    scene.ctx = &context;
    scene.a = input(WEFT_SHAPE(4, 5, 6), false);
    scene.b = input(WEFT_SHAPE(4, 5, 6), true);
    for (int mode = 0; mode < 3; mode++) {
        scene.vectors[mode] = input(WEFT_SHAPE(4 + mode), false);
        scene.matrices[mode] = input(WEFT_SHAPE(4 + mode, 4 + mode), mode == 1);
        scene.factors[mode] = input(WEFT_SHAPE(4 + mode, 3), mode == 2);
    }
    scene.weights = input(WEFT_SHAPE(3), false);
    refill_arena();
    assert_ok(weft_clone(&context, scene.b, &scene.own));
}

void scene_close(void)
{
    free_results();
    free_tensor_list(input_count, inputs);
    weft_tensor_free(scene.own);
    ck_assert_msg(books.held == 0, "%zu bytes leak", books.held);
}

void free_results(void)
{
    free_tensor_list(MOST_RESULTS, scene.results);
    memset(scene.results, 0, sizeof scene.results);
    refill_arena();
}

void spoil_results(void)
{
    for (int i = 0; i < MOST_RESULTS && scene.results[i]; i++)
        memset(weft_tensor_data(scene.results[i]), 1,
               (size_t)weft_tensor_size(scene.results[i]) *
                   weft_tensor_element_size(scene.results[i]));
}

void overlap_result(void)
{
    weft_tensor *old = scene.results[0];
    spoil_results();
    scene.results[0] = wrap(arena + 1, weft_tensor_dtype(old), weft_tensor_order(old),
                            weft_tensor_extents(old), false);
    weft_tensor_free(old);
}

/* FNV-1a, by words where it can. */
static uint64_t digest(uint64_t hash, const void *data, size_t size)
{
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + at, size - at < sizeof word ? size - at : sizeof word);
        hash = (hash ^ word) * UINT64_C(0x100000001b3);
        hash ^= hash >> 32;
    }
    return hash;
}

static uint64_t digest_tensor(uint64_t hash, const weft_tensor *tensor)
{
    if (!tensor)
        return hash;
    weft_iter iter = weft_tensor_iter(tensor);
    size_t order = (size_t)iter.order;
    hash = digest(hash, &iter.data, sizeof iter.data);
    hash = digest(hash, iter.extents, order * sizeof *iter.extents);
    hash = digest(hash, iter.strides, order * sizeof *iter.strides);
    hash = digest(hash, weft_tensor_offsets(tensor), order * sizeof(int64_t));
    hash = digest(hash, weft_tensor_layout(tensor), order * sizeof(int));
    for (int64_t i = 0; i < weft_tensor_size(tensor); i++)
        hash = digest(hash, element_at(iter, i), weft_tensor_element_size(tensor));
    return hash;
}

static uint64_t state(void)
{
    uint64_t hash = digest(digest(1, &scene, sizeof scene), arena, arena_used * sizeof *arena);
    for (int i = 0; i < MOST_RESULTS; i++)
        hash = digest_tensor(hash, scene.results[i]);
    return digest_tensor(hash, scene.own);
}

void start_refusing(void)
{
    memset(scene.answers, 0x5a, sizeof scene.answers);
    state_before = state();
    held_before = books.held;
    refusals = books.calls = 0;
    books.failing = 1;
    weft_set_error("no message");
}

bool was_refused(const char *call, weft_status status)
{
    if (books.calls < books.failing) {
        ck_assert_msg(status == WEFT_OK, "%s: %s", call, weft_last_error());
        books.failing = 0;
        return false;
    }
    const char *fault = status != WEFT_ERROR_MEMORY                   ? "the status is wrong"
                        : !strstr(weft_last_error(), "out of memory") ? "the message is wrong"
                        : books.held != held_before                   ? "memory leaks"
                        : state() != state_before                     ? "something has changed"
                                                                      : NULL;
    ck_assert_msg(!fault, "%s without allocation %d: %s (%s)", call, (int)books.failing, fault,
                  weft_last_error());
    weft_set_error("no message");
    refusals = books.failing++;
    books.calls = 0;
    return true;
}

void assert_refusals(const char *call)
{
    ck_assert_msg(refusals > 0, "%s allocated nothing", call);
}
