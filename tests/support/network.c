#include "support/network.h"

#include "support/random.h"

#include <complex.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static void *allocate(size_t size)
{
    void *memory = calloc(1, size + 1);
    if (!memory)
        abort();
    return memory;
}

static double complex load(weft_dtype dtype, const void *element)
{
    if (dtype == WEFT_I32 || dtype == WEFT_I64)
        return dtype == WEFT_I32 ? *(const int32_t *)element : (double)*(const int64_t *)element;
    return floating_load(dtype, element);
}

static void store(weft_dtype dtype, void *element, double complex value)
{
    if (dtype == WEFT_I32)
        *(int32_t *)element = (int32_t)creal(value);
    else if (dtype == WEFT_I64)
        *(int64_t *)element = (int64_t)creal(value);
    else
        floating_store(dtype, element, value);
}

/* Units, whose products stay units however many there are. */
static void fill(const operand *filled)
{
    static const double complex units[] = {1, -1, I, -I};
    weft_dtype dtype = filled->iter.dtype;
    int last = dtype == WEFT_C64 || dtype == WEFT_C128 ? 3 : 1;
    for (size_t at = 0; at < filled->bytes; at += weft_dtype_size(dtype))
        store(dtype, filled->storage + at, units[random_between(0, last)]);
}

static void add_operand(network *made, int number, const char *term, weft_dtype dtype)
{
    int order = (int)strcspn(term, ",-");
    int64_t extents[WEFT_MAX_ORDER];
    for (int mode = 0; mode < order; mode++) {
        made->labels[number][mode] = tolower(term[mode]) - 'a';
        extents[mode] = isupper(term[mode]) ? 1 : made->extents[term[mode] - 'a'];
    }
    operand *added = operand_create(dtype, order, extents, (arrangement)random_between(0, 3));
    fill(added);
    made->operands[number] = added;
    made->labelled[number] = (weft_operand){added->iter, made->labels[number], false};
}

network *network_create(const char *spec, const int64_t *extents, weft_dtype dtype)
{
    network *made = allocate(sizeof *made);
    (void)snprintf(made->spec, sizeof made->spec, "%s", spec);
    for (int letter = 0; letter < NETWORK_LABELS; letter++)
        made->extents[letter] = strchr(spec, 'a' + letter) ? extents[letter] : 1;
    for (const char *term = spec; *term != '>'; term += strcspn(term, ",-") + 1) {
        add_operand(made, made->count, term, dtype);
        made->data[made->count] = made->operands[made->count]->iter.data;
        made->count++;
    }
    add_operand(made, made->count, strchr(spec, '>') + 1, dtype);
    return made;
}

network *network_random(int count, int labels, int64_t largest_extent, weft_dtype dtype)
{
    char spec[256], *next = spec;
    int64_t extents[NETWORK_LABELS];
    for (int letter = 0; letter < NETWORK_LABELS; letter++)
        extents[letter] = random_between(0, 150) ? random_between(1, largest_extent) : 0;
    for (int input = 0; input < count; input++) {
        int64_t broadcast = random_between(0, 3 * labels);
        for (int64_t order = random_between(0, 4); order > 0; order--) {
            int64_t letter = random_between(0, labels - 1);
            *next++ = (char)((letter == broadcast ? 'A' : 'a') + letter);
        }
        *next++ = input < count - 1 ? ',' : '-';
    }
    *next++ = '>';
    for (int64_t order = random_between(0, 4); order > 0; order--)
        *next++ = (char)('a' + random_between(0, labels - 1));
    *next = '\0';
    network *made = network_create(spec, extents, dtype);
    for (int input = 0; input < count; input++)
        made->labelled[input].conjugate = random_between(0, 2) == 0;
    return made;
}

void network_free(network *made)
{
    for (int number = 0; number <= made->count; number++)
        operand_free(made->operands[number]);
    free(made);
}

weft_status network_plan(const network *made, const weft_context *ctx, weft_plan **plan)
{
    return weft_plan_create(ctx, made->count, made->labelled, made->labelled[made->count], plan);
}

static char *element_of(const weft_operand *given, const int64_t *index)
{
    int64_t offset = 0;
    for (int mode = 0; mode < given->iter.order; mode++)
        if (given->iter.extents[mode] > 1)
            offset += index[given->labels[mode]] * given->iter.strides[mode];
    return (char *)given->iter.data + offset * (int64_t)weft_dtype_size(given->iter.dtype);
}

static bool advance(const int64_t *extents, int64_t *index)
{
    for (int letter = 0; letter < NETWORK_LABELS; letter++) {
        if (++index[letter] < extents[letter])
            return true;
        index[letter] = 0;
    }
    return false;
}

static bool any_zero(const int64_t *extents)
{
    for (int letter = 0; letter < NETWORK_LABELS; letter++)
        if (extents[letter] == 0)
            return true;
    return false;
}

char *network_expect(const network *made, int alpha, int beta)
{
    const operand *stored = made->operands[made->count];
    weft_dtype dtype = stored->iter.dtype;
    char *expected = memcpy(allocate(stored->bytes), stored->storage, stored->bytes);
    weft_operand output = made->labelled[made->count];
    output.iter.data = expected + ((char *)output.iter.data - stored->storage);

    int64_t index[NETWORK_LABELS] = {0}, kept[NETWORK_LABELS];
    for (int letter = 0; letter < NETWORK_LABELS; letter++)
        kept[letter] = strchr(strchr(made->spec, '>'), 'a' + letter) ? made->extents[letter] : 1;
    for (bool more = !any_zero(kept); more; more = advance(kept, index))
        store(dtype, element_of(&output, index), beta * load(dtype, element_of(&output, index)));
    for (bool more = !any_zero(made->extents); more; more = advance(made->extents, index)) {
        double complex term = alpha;
        for (int input = 0; input < made->count; input++) {
            double complex factor = load(dtype, element_of(&made->labelled[input], index));
            term *= made->labelled[input].conjugate ? conj(factor) : factor;
        }
        char *element = element_of(&output, index);
        store(dtype, element, load(dtype, element) + term);
    }
    return expected;
}

bool network_holds(const network *made, const char *expected)
{
    const operand *output = made->operands[made->count];
    weft_dtype dtype = output->iter.dtype;
    for (size_t at = 0; at < output->bytes; at += weft_dtype_size(dtype))
        if (load(dtype, output->storage + at) != load(dtype, expected + at))
            return false;
    return true;
}

char *plan_text(const weft_plan *plan)
{
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (!stream || weft_plan_print(plan, stream) != WEFT_OK || fclose(stream) != 0)
        abort();
    return text;
}
