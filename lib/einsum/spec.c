#include "einsum/spec.h"

#include "einsum/operands.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LABELS = 128, NO_ELLIPSIS = -1 };

typedef struct parser {
    const char *spec, *next;
    int count;
    const weft_iter *inputs;
    int unnamed;                /* the most modes that an input's "..." stands for */
    unsigned char uses[LABELS]; /* by the inputs: 0, 1, or 2 for more */
    struct {
        int64_t extent;
        int input, mode; /* where the extent comes from */
    } labels[LABELS];    /* set where `uses` is not 0 */
} parser;

typedef struct term {
    const char *start;
    int letters;
    int ellipsis; /* the number of letters before it */
    const char *where[WEFT_MAX_ORDER];
} term;

/* Sets a message that ends with the expression, or the part of it around `at`, and a caret. */
__attribute__((format(printf, 3, 4), cold)) static void
point_at(const parser *state, const char *at, const char *format, ...)
{
    enum { REACH = 36 };
    char reason[256], excerpt[2 * REACH + 1];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);

    const char *first = at - state->spec > REACH ? at - REACH : state->spec;
    size_t length = strnlen(first, sizeof excerpt - 1);
    for (size_t i = 0; i < length; i++)
        excerpt[i] = first[i] >= ' ' && first[i] <= '~' ? first[i] : '?';
    excerpt[length] = '\0';
    weft_set_error("einsum: at character %td: %s\n  %s\n  %*s", at - state->spec + 1, reason,
                   excerpt, (int)(at - first) + 1, "^");
}

#define FAIL_AT(state, at, status, ...) (point_at(state, at, __VA_ARGS__), (status))

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* The next character can neither continue a term nor end it. */
static weft_status refuse_character(const parser *state)
{
    const char *at = state->next;
    if (*at == '-' || *at == '>')
        return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "'%c' is not part of \"->\"", *at);
    if (*at == '.')
        return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "'.' is not part of \"...\"");
    if (*at < ' ' || *at > '~')
        return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT,
                       "byte 0x%02X is not a label; labels are the letters a-z and A-Z",
                       (unsigned char)*at);
    return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT,
                   "'%c' is not a label; labels are the letters a-z and A-Z", *at);
}

/* Reads up to a comma, an arrow or the end. */
static weft_status read_term(parser *state, term *read)
{
    while (*state->next == ' ')
        state->next++;
    read->start = state->next;
    read->letters = 0;
    read->ellipsis = NO_ELLIPSIS;
    for (;; state->next++) {
        const char *at = state->next;
        if (is_letter(*at)) {
            if (read->letters == WEFT_MAX_ORDER)
                return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "a term has at most %d labels",
                               WEFT_MAX_ORDER);
            read->where[read->letters++] = at;
        } else if (*at == ',' || *at == '\0' || (at[0] == '-' && at[1] == '>')) {
            return WEFT_OK;
        } else if (at[0] == '.' && at[1] == '.' && at[2] == '.') {
            if (read->ellipsis != NO_ELLIPSIS)
                return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "a term has at most one \"...\"");
            read->ellipsis = read->letters;
            state->next += 2;
        } else if (*at != ' ') {
            return refuse_character(state);
        }
    }
}

/* The labels of a term whose "..." stands for `unnamed` modes. */
static void label_modes(const term *read, int unnamed, int *labels)
{
    for (int letter = 0; letter < read->letters; letter++)
        labels[letter < read->ellipsis ? letter : letter + unnamed] =
            (unsigned char)*read->where[letter];
    for (int mode = 0; mode < unnamed; mode++)
        labels[read->ellipsis + mode] = unnamed - 1 - mode;
}

static const char *place_of_mode(const term *read, int unnamed, int mode)
{
    if (mode < read->ellipsis || mode >= read->ellipsis + unnamed)
        return read->where[mode < read->ellipsis ? mode : mode - unnamed];
    return strchr(read->start, '.');
}

static weft_status check_order(const parser *state, const term *read, int input)
{
    const weft_iter *iter = &state->inputs[input];
    if (iter->order < 0 || iter->order > WEFT_MAX_ORDER)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "einsum: %s has order %d, but 0 to %d are possible",
                         weft_name_of(state->count, input).text, iter->order, WEFT_MAX_ORDER);
    if (iter->order > 0 && !iter->extents)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "einsum: the extents of %s are NULL",
                         weft_name_of(state->count, input).text);
    bool too_many = read->letters > iter->order;
    if (too_many || (read->letters < iter->order && read->ellipsis == NO_ELLIPSIS))
        return FAIL_AT(state, too_many ? read->where[iter->order] : read->start, WEFT_ERROR_SHAPE,
                       "%s has order %d, but its term has %d label%s",
                       weft_name_of(state->count, input).text, iter->order, read->letters,
                       read->letters == 1 ? "" : "s");
    return WEFT_OK;
}

static weft_status mismatch(const parser *state, const char *at, int first, int first_mode,
                            int second, int second_mode)
{
    return FAIL_AT(state, at, WEFT_ERROR_SHAPE,
                   "mode %d of %s has extent %" PRId64 ", but mode %d of %s has extent %" PRId64,
                   first_mode, weft_name_of(state->count, first).text,
                   state->inputs[first].extents[first_mode], second_mode,
                   weft_name_of(state->count, second).text,
                   state->inputs[second].extents[second_mode]);
}

static weft_status record_mode(parser *state, const term *read, int input, const int *labels,
                               int mode)
{
    const weft_iter *iter = &state->inputs[input];
    int label = labels[mode], unnamed = iter->order - read->letters;
    int64_t extent = iter->extents[mode];
    if (extent < 0)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "einsum: mode %d of %s has negative extent %" PRId64,
                         mode, weft_name_of(state->count, input).text, extent);
    bool seen = state->uses[label] > 0;
    state->uses[label] = 1 + seen;
    for (int other = 0; seen && other < mode; other++)
        if (labels[other] == label && iter->extents[other] != extent)
            return mismatch(state, place_of_mode(read, unnamed, mode), input, other, input, mode);
    if (!seen || state->labels[label].extent == 1) {
        state->labels[label].extent = extent;
        state->labels[label].input = input;
        state->labels[label].mode = mode;
    } else if (extent != 1 && extent != state->labels[label].extent) {
        return mismatch(state, place_of_mode(read, unnamed, mode), state->labels[label].input,
                        state->labels[label].mode, input, mode);
    }
    return WEFT_OK;
}

static weft_status refuse_count(const parser *state, int terms)
{
    for (const char *at = state->next; *at && *at != '-'; at++)
        terms += *at == ',';
    return FAIL_AT(state, state->next, WEFT_ERROR_ARGUMENT,
                   "the expression has %d input%s, but %d %s given", terms, terms == 1 ? "" : "s",
                   state->count, state->count == 1 ? "is" : "are");
}

static weft_status parse_input(parser *state, int input, int *labels)
{
    term read;
    WEFT_TRY(read_term(state, &read));
    bool last = input == state->count - 1;
    if ((*state->next == ',') == last)
        return refuse_count(state, input + 1);
    state->next += !last;
    WEFT_TRY(check_order(state, &read, input));
    int order = state->inputs[input].order, unnamed = order - read.letters;
    state->unnamed = unnamed > state->unnamed ? unnamed : state->unnamed;
    label_modes(&read, unnamed, labels);
    for (int mode = 0; mode < order; mode++)
        WEFT_TRY(record_mode(state, &read, input, labels, mode));
    return WEFT_OK;
}

static weft_status check_output_order(int order)
{
    if (order <= WEFT_MAX_ORDER)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_LIMIT,
                     "einsum: the output would have order %d, but 0 to %d are possible", order,
                     WEFT_MAX_ORDER);
}

static weft_status imply_output(const parser *state, weft_spec_output *output)
{
    int labels[LABELS], order = 0;
    for (int label = state->unnamed - 1; label >= 0; label--)
        labels[order++] = label;
    for (int label = 'A'; label <= 'z'; label++)
        if (state->uses[label] == 1)
            labels[order++] = label;
    WEFT_TRY(check_output_order(order));
    output->order = order;
    memcpy(output->labels, labels, (size_t)order * sizeof *labels);
    return WEFT_OK;
}

static weft_status parse_output(parser *state, weft_spec_output *output)
{
    term read;
    state->next += strlen("->");
    WEFT_TRY(read_term(state, &read));
    if (*state->next)
        return FAIL_AT(state, state->next, WEFT_ERROR_ARGUMENT, "there can be only one %s",
                       *state->next == ',' ? "output" : "\"->\"");
    uint64_t seen = 0;
    for (int letter = 0; letter < read.letters; letter++) {
        const char *at = read.where[letter];
        if (!state->uses[(unsigned char)*at])
            return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "the output's '%c' is in no input", *at);
        if (seen >> (*at - 'A') & 1)
            return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "the output has '%c' twice", *at);
        seen |= UINT64_C(1) << (*at - 'A');
    }
    if (state->unnamed > 0 && read.ellipsis == NO_ELLIPSIS)
        return FAIL_AT(state, read.start, WEFT_ERROR_ARGUMENT,
                       "the output needs \"...\" for the %d unnamed mode%s of the inputs",
                       state->unnamed, state->unnamed == 1 ? "" : "s");
    output->order = read.letters + state->unnamed;
    WEFT_TRY(check_output_order(output->order));
    label_modes(&read, state->unnamed, output->labels);
    return WEFT_OK;
}

weft_status weft_spec_parse(const char *spec, int count, const weft_iter *inputs,
                            weft_labels *labels, weft_spec_output *output)
{
    WEFT_TRY(weft_require("einsum", "spec", spec));
    /* Field by field: clearing all of it would show in the time of a small product. */
    parser state;
    state.spec = state.next = spec;
    state.count = count;
    state.inputs = inputs;
    state.unnamed = 0;
    memset(state.uses, 0, sizeof state.uses);

    weft_labels unwanted;
    for (int input = 0; input < count; input++)
        WEFT_TRY(parse_input(&state, input, labels ? labels[input] : unwanted));
    WEFT_TRY(*state.next ? parse_output(&state, output) : imply_output(&state, output));
    for (int mode = 0; mode < output->order; mode++)
        output->extents[mode] = state.labels[output->labels[mode]].extent;
    return WEFT_OK;
}
