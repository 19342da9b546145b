/* An input is an expression, a zero byte, and bytes that choose the shapes and a workspace limit.
 * The inputs hold ones, so every element of a result is the same count of terms. */
#include "fuzz/harness.h"

enum { MOST_INPUTS = 16, MOST_ELEMENTS = 1 << 12, MOST_TERMS = 1 << 12 };

/* The search for the order of more inputs would take most of the time from the parser. */
enum { MOST_PLANNED = 6 };

typedef struct choices {
    const uint8_t *next, *end;
} choices;

static int64_t extents[MOST_INPUTS][WEFT_MAX_ORDER];

static int choose(choices *from)
{
    return from->next < from->end ? *from->next++ : 0;
}

/* Mostly the shape that the term asks for, so that the parser is not the end of the road. */
static weft_iter shape_for(const char *term, choices *from, int64_t *own)
{
    static const int64_t no_strides[WEFT_MAX_ORDER];
    static uint64_t one = 1;
    int order = 0, choice = choose(from);
    for (; *term && *term != ',' && *term != '-' && order < WEFT_MAX_ORDER; term++)
        if (*term >= 'A')
            own[order++] = 1 + *term % 4;
    for (int more = choice < 192 ? choice % 4 : choice % 64; more > 0 && order < WEFT_MAX_ORDER;
         more--)
        own[order++] = 1;
    if (choice & 4 && order > 0) {
        int mode = choose(from) % order, extent = choose(from);
        own[mode] = extent < 192 ? extent % 6 - 1 : INT64_C(1) << (extent - 192) % 63;
    }
    return (weft_iter){&one, WEFT_U64, order, own, no_strides, 0};
}

static void require_uniform(const weft_context *ctx, const char *spec, int count,
                            const weft_iter *inputs, const weft_tensor *result)
{
    uint64_t *values = weft_tensor_data(result), terms = 0;
    for (int limited = 0; limited < 2; limited++) {
        weft_status status =
            weft_iter_einsum(limited ? ctx : NULL, spec, count, inputs, weft_tensor_iter(result));
        require(status == WEFT_OK || (limited && status == WEFT_ERROR_WORKSPACE));
        for (int64_t i = 0; status == WEFT_OK && i < weft_tensor_size(result); i++) {
            terms = limited ? terms : values[0];
            require(values[i] == terms);
        }
    }
}

/* An upper bound on the number of terms. */
static double volume_of(int count, const weft_iter *inputs)
{
    double volume = 1;
    for (int input = 0; input < count; input++)
        for (int mode = 0; mode < inputs[input].order; mode++)
            volume *= inputs[input].extents[mode] > 1 ? (double)inputs[input].extents[mode] : 1;
    return volume;
}

/* Plans whatever the size, and computes what is small. */
static void contract(const char *spec, int count, const weft_iter *inputs, weft_iter output,
                     choices *from)
{
    if (count > MOST_PLANNED)
        return;
    int64_t strides[WEFT_MAX_ORDER], size = 1;
    for (int mode = 0; mode < output.order; mode++) {
        strides[mode] = size;
        if (__builtin_mul_overflow(size, output.extents[mode] ? output.extents[mode] : 1, &size))
            return;
    }
    output.strides = strides;
    weft_context *ctx;
    require(weft_context_create(&ctx) == WEFT_OK);
    int limit = choose(from);
    require(weft_context_set_workspace_limit(ctx, limit ? 16 * (size_t)limit : SIZE_MAX) ==
            WEFT_OK);
    weft_plan *plan = NULL;
    weft_status status = weft_einsum_plan(ctx, spec, count, inputs, output, &plan);
    require(status == WEFT_OK || status == WEFT_ERROR_LIMIT || status == WEFT_ERROR_WORKSPACE);
    weft_plan_free(plan);
    weft_tensor *result;
    if (size <= MOST_ELEMENTS && volume_of(count, inputs) <= MOST_TERMS) {
        require(weft_tensor_create(NULL, WEFT_U64, output.order, output.extents, NULL, &result) ==
                WEFT_OK);
        require_uniform(ctx, spec, count, inputs, result);
        weft_tensor_free(result);
    }
    weft_context_free(ctx);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *spec = strndup((const char *)bytes, size);
    require(spec != NULL);
    choices from = {bytes + strlen(spec), bytes + size};
    (void)choose(&from);
    weft_iter inputs[MOST_INPUTS];
    int count = 0;
    for (const char *term = spec; term && count < MOST_INPUTS; count++) {
        inputs[count] = shape_for(term, &from, extents[count]);
        term = strchr(term, ',');
        term = term ? term + 1 : NULL;
    }
    int64_t output_extents[WEFT_MAX_ORDER];
    weft_iter output = {.dtype = WEFT_U64, .extents = output_extents};
    if (weft_einsum_shape(spec, count, inputs, &output.order, output_extents) == WEFT_OK)
        contract(spec, count, inputs, output, &from);
    else if (strstr(weft_last_error(), "at character"))
        require(strrchr(weft_last_error(), '\0')[-1] == '^');
    free(spec);
    return 0;
}
