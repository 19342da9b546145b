#include "einsum/spec.h"

#include "einsum/operands.h"
#include "einsum/utf8.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* An expression may have any number of labels, and nothing is allocated. So it is read in passes,
 * each for the labels within a window of code points. One pass is enough for a to z and A to Z. */
enum { WINDOW = 128, NO_LABEL = INT_MAX, NO_ELLIPSIS = -1 };

enum { UNUSED, USED_ONCE, USED_AGAIN, IN_OUTPUT };

typedef struct parser {
    const char *spec, *next;
    int count;
    const weft_iter *inputs;
    int unnamed; /* the most modes that an input's "..." stands for */
    int first;   /* the label at which the window begins */
    int beyond;  /* the least label past the window so far, or NO_LABEL */
    unsigned char uses[WINDOW];
    struct {
        int64_t extent;
        int input, mode; /* where the extent comes from */
    } labels[WINDOW];    /* set unless UNUSED */
} parser;

typedef struct term {
    const char *start;
    int letters;
    int ellipsis; /* the number of letters before it */
    int labels[WEFT_MAX_ORDER];
    const char *where[WEFT_MAX_ORDER];
} term;

/* opt_einsum goes on from Z with every code point from U+00C0, whatever it stands for. Below that,
 * the controls and the no-break space are left out. */
static bool is_label(int code)
{
    return (code >= 'a' && code <= 'z') || (code >= 'A' && code <= 'Z') || code > 0xA0;
}

static bool is_printable(int code)
{
    return (code >= ' ' && code <= '~') || code >= 0xA0;
}

/* The label's place in the window, or -1 if it is for another pass. */
static int slot_of(parser *state, int label)
{
    int slot = label - state->first;
    if (slot >= WINDOW && label < state->beyond)
        state->beyond = label;
    return slot >= 0 && slot < WINDOW ? slot : -1;
}

/* Sets a message that ends with the expression, or the part of it around `at`, and a caret. */
__attribute__((format(printf, 3, 4), cold)) static void
point_at(const parser *state, const char *at, const char *format, ...)
{
    enum { REACH = 36 };
    char reason[256], excerpt[2 * REACH * sizeof(weft_utf8)] = "";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);

    ptrdiff_t before = 0;
    for (const char *next = state->spec; next < at; before++)
        weft_utf8_decode(&next);
    ptrdiff_t hidden = before > REACH ? before - REACH : 0;
    const char *next = state->spec;
    char *end = excerpt;
    for (ptrdiff_t i = 0; *next && i < hidden + 2 * REACH; i++) {
        int code = weft_utf8_decode(&next);
        if (i >= hidden)
            end = stpcpy(end, weft_utf8_encode(is_printable(code) ? code : '?').text);
    }
    weft_set_error("einsum: at character %td: %s\n  %s\n  %*s", before + 1, reason, excerpt,
                   (int)(before - hidden) + 1, "^");
}

#define FAIL_AT(state, at, status, ...) (point_at(state, at, __VA_ARGS__), (status))
#define LABELS_ARE "labels are a-z, A-Z and the characters from U+00A1 on"

/* The character can neither continue a term nor end it. */
static weft_status refuse_character(const parser *state, const char *at, int code)
{
    if (*at == '-' || *at == '>')
        return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "'%c' is not part of \"->\"", *at);
    if (*at == '.')
        return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "'.' is not part of \"...\"");
    if (code == WEFT_NOT_UTF8)
        return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "byte 0x%02X is not UTF-8",
                       (unsigned char)*at);
    if (code > '~')
        return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "U+%04X is not a label; " LABELS_ARE,
                       (unsigned)code);
    if (code < ' ')
        return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "byte 0x%02X is not a label; " LABELS_ARE,
                       (unsigned)code);
    return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "'%c' is not a label; " LABELS_ARE, code);
}

/* Reads up to a comma, an arrow or the end. */
static weft_status read_term(parser *state, term *read)
{
    while (*state->next == ' ')
        state->next++;
    read->start = state->next;
    read->letters = 0;
    read->ellipsis = NO_ELLIPSIS;
    for (;;) {
        const char *at = state->next;
        if (*at == ',' || *at == '\0' || (at[0] == '-' && at[1] == '>'))
            return WEFT_OK;
        int code = (unsigned char)*at < 0x80 ? *state->next++ : weft_utf8_decode(&state->next);
        if (is_label(code)) {
            if (read->letters == WEFT_MAX_ORDER)
                return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "a term has at most %d labels",
                               WEFT_MAX_ORDER);
            read->labels[read->letters] = code;
            read->where[read->letters++] = at;
        } else if (at[0] == '.' && at[1] == '.' && at[2] == '.') {
            if (read->ellipsis != NO_ELLIPSIS)
                return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "a term has at most one \"...\"");
            read->ellipsis = read->letters;
            state->next += 2;
        } else if (*at != ' ') {
            return refuse_character(state, at, code);
        }
    }
}

/* The labels of a term whose "..." stands for `unnamed` modes. */
static void label_modes(const term *read, int unnamed, int *labels)
{
    for (int letter = 0; letter < read->letters; letter++)
        labels[letter < read->ellipsis ? letter : letter + unnamed] = read->labels[letter];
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
    int slot = slot_of(state, label);
    if (slot < 0)
        return WEFT_OK;
    bool seen = state->uses[slot] != UNUSED;
    state->uses[slot] = seen ? USED_AGAIN : USED_ONCE;
    for (int other = 0; seen && other < mode; other++)
        if (labels[other] == label && iter->extents[other] != extent)
            return mismatch(state, place_of_mode(read, unnamed, mode), input, other, input, mode);
    if (!seen || state->labels[slot].extent == 1) {
        state->labels[slot].extent = extent;
        state->labels[slot].input = input;
        state->labels[slot].mode = mode;
    } else if (extent != 1 && extent != state->labels[slot].extent) {
        return mismatch(state, place_of_mode(read, unnamed, mode), state->labels[slot].input,
                        state->labels[slot].mode, input, mode);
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

/* Counts on past the highest order, for the message. */
static void append_label(weft_spec_output *output, int label)
{
    if (output->order < WEFT_MAX_ORDER)
        output->labels[output->order] = label;
    output->order++;
}

/* The windows ascend, so the labels come out sorted. */
static void imply_output(const parser *state, weft_spec_output *output)
{
    for (int label = state->unnamed - 1; state->first == 0 && label >= 0; label--)
        append_label(output, label);
    const unsigned char *use = state->uses + (state->first == 0 ? 'A' : 0);
    for (; (use = memchr(use, USED_ONCE, (size_t)(state->uses + WINDOW - use))); use++)
        append_label(output, state->first + (int)(use - state->uses));
}

static weft_status parse_output(parser *state, weft_spec_output *output)
{
    term read;
    state->next += strlen("->");
    WEFT_TRY(read_term(state, &read));
    if (*state->next)
        return FAIL_AT(state, state->next, WEFT_ERROR_ARGUMENT, "there can be only one %s",
                       *state->next == ',' ? "output" : "\"->\"");
    for (int letter = 0; letter < read.letters; letter++) {
        const char *at = read.where[letter];
        int label = read.labels[letter], slot = slot_of(state, label);
        if (slot < 0)
            continue;
        if (state->uses[slot] == UNUSED)
            return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "the output's '%s' is in no input",
                           weft_utf8_encode(label).text);
        if (state->uses[slot] == IN_OUTPUT)
            return FAIL_AT(state, at, WEFT_ERROR_ARGUMENT, "the output has '%s' twice",
                           weft_utf8_encode(label).text);
        state->uses[slot] = IN_OUTPUT;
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

static weft_status parse_window(parser *state, weft_labels *labels, weft_spec_output *output)
{
    state->next = state->spec;
    state->beyond = NO_LABEL;
    memset(state->uses, UNUSED, sizeof state->uses);
    weft_labels unwanted;
    for (int input = 0; input < state->count; input++)
        WEFT_TRY(parse_input(state, input, labels ? labels[input] : unwanted));
    if (*state->next)
        WEFT_TRY(parse_output(state, output));
    else
        imply_output(state, output);
    for (int mode = 0; mode < output->order && mode < WEFT_MAX_ORDER; mode++) {
        int slot = slot_of(state, output->labels[mode]);
        if (slot >= 0)
            output->extents[mode] = state->labels[slot].extent;
    }
    return WEFT_OK;
}

weft_status weft_spec_parse(const char *spec, int count, const weft_iter *inputs,
                            weft_labels *labels, weft_spec_output *output)
{
    WEFT_TRY(weft_require("einsum", "spec", spec));
    /* Field by field: clearing all of it would show in the time of a small product. */
    parser state;
    state.spec = spec;
    state.count = count;
    state.inputs = inputs;
    state.unnamed = 0;
    output->order = 0;
    for (state.first = 0; state.first != NO_LABEL; state.first = state.beyond)
        WEFT_TRY(parse_window(&state, labels, output));
    return check_output_order(output->order);
}
