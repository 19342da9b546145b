#include "contract/solvers/shuffled/bundles.h"

#include "base/arithmetic.h"
#include "contract/blocking/microtiles.h"

#include <string.h>

/* Rows that repeat after n elements have up to n patterns, and a few more at their ends. */
enum { MOST_PATTERNS = 64 };

enum { WINDOW_BYTES = 4 * WEFT_WINDOW_WORDS };

typedef struct bundler {
    const int64_t *const *offsets;
    int64_t count, lanes, element;
    weft_pattern *patterns;
    int pattern_count;
    struct {
        int64_t row; /* where it first came */
        weft_bundle *open;
        int filled;
    } seen[MOST_PATTERNS];
    weft_bundle *next, *end;
} bundler;

/* A vector, from `row` on. */
typedef struct cut {
    int64_t row, lanes;
    int64_t low[2]; /* the start of the windows in each input */
} cut;

/* Vectors that are on average half empty are no better than packed ones. */
static int64_t most_bundles(const weft_blocking *blocking)
{
    int64_t vectors = 2 * weft_count_rows(blocking, 0);
    return weft_min(vectors, vectors / WEFT_BUNDLE + MOST_PATTERNS);
}

size_t weft_bundles_size(const weft_blocking *blocking)
{
    int64_t bundles = most_bundles(blocking);
    return (size_t)bundles * sizeof(weft_bundle) +
           (size_t)weft_min(bundles, MOST_PATTERNS) * sizeof(weft_pattern);
}

/* Takes rows for as long as they are adjacent in C and within the windows of both inputs. */
static cut cut_vector(const bundler *b, int64_t row)
{
    const int64_t *in_a = b->offsets[WEFT_A] + row, *in_b = b->offsets[WEFT_B] + row;
    const int64_t *in_c = b->offsets[WEFT_C] + row, most = weft_min(b->lanes, b->count - row);
    cut made = {row, 1, {*in_a, *in_b}};
    for (int64_t high_a = *in_a, high_b = *in_b; made.lanes < most; made.lanes++) {
        int64_t low_a = weft_min(made.low[WEFT_A], in_a[made.lanes]);
        int64_t low_b = weft_min(made.low[WEFT_B], in_b[made.lanes]);
        high_a = weft_max(high_a, in_a[made.lanes]);
        high_b = weft_max(high_b, in_b[made.lanes]);
        if (in_c[made.lanes] != *in_c + made.lanes * b->element ||
            high_a - low_a >= (int64_t)WEFT_A_WINDOWS * WINDOW_BYTES ||
            high_b - low_b >= (int64_t)WEFT_B_WINDOWS * WINDOW_BYTES)
            break;
        made.low[WEFT_A] = low_a;
        made.low[WEFT_B] = low_b;
    }
    return made;
}

static bool has_pattern(const bundler *b, const cut *vector, int number)
{
    if (b->patterns[number].lanes != vector->lanes)
        return false;
    for (int operand = WEFT_A; operand <= WEFT_B; operand++) {
        const int64_t *own = b->offsets[operand] + vector->row;
        const int64_t *model = b->offsets[operand] + b->seen[number].row;
        for (int64_t lane = 1; lane < vector->lanes; lane++)
            if (own[lane] - *own != model[lane] - *model)
                return false;
    }
    return true;
}

static void describe(const bundler *b, const cut *vector, int operand, weft_picking *picking)
{
    const int64_t *offsets = b->offsets[operand] + vector->row, words = b->element / 4;
    memset(picking, 0, sizeof *picking);
    for (int64_t w = 0; w < vector->lanes * words; w++) {
        int64_t at = (offsets[w / words] - vector->low[operand]) / 4 + w % words;
        picking->index[w] = (uint32_t)at;
        picking->words[at / WEFT_WINDOW_WORDS] |= (uint16_t)(1U << at % WEFT_WINDOW_WORDS);
        picking->windows = (int)weft_max(picking->windows, at / WEFT_WINDOW_WORDS + 1);
    }
}

/* The number of a vector's pattern, or -1 if there is no room for it. Patterns mostly recur in the
 * order in which they came, so the search begins after the last one. */
static int find_pattern(bundler *b, const cut *vector, int last)
{
    for (int i = 0, number = last; i < b->pattern_count; i++) {
        number = number + 1 < b->pattern_count ? number + 1 : 0;
        if (has_pattern(b, vector, number))
            return number;
    }
    if (b->pattern_count == MOST_PATTERNS || b->next == b->end)
        return -1;
    weft_pattern *pattern = &b->patterns[b->pattern_count];
    describe(b, vector, WEFT_A, &pattern->a);
    describe(b, vector, WEFT_B, &pattern->b);
    pattern->lanes = (int)vector->lanes;
    b->seen[b->pattern_count].row = vector->row;
    b->seen[b->pattern_count].filled = WEFT_BUNDLE;
    return b->pattern_count++;
}

/* The vector also takes the places that are still free, in case no other comes. */
static bool add_vector(bundler *b, const cut *vector, int number)
{
    if (b->seen[number].filled == WEFT_BUNDLE) {
        if (b->next == b->end)
            return false;
        b->next->pattern = &b->patterns[number];
        b->next->shares_b = b->next->whole_lines = true;
        b->seen[number].open = b->next++;
        b->seen[number].filled = 0;
    }
    weft_bundle *bundle = b->seen[number].open;
    int64_t c = b->offsets[WEFT_C][vector->row];
    for (int i = b->seen[number].filled++; i < WEFT_BUNDLE; i++) {
        bundle->a[i] = vector->low[WEFT_A];
        bundle->b[i] = vector->low[WEFT_B];
        bundle->c[i] = c;
    }
    bundle->shares_b &= bundle->b[0] == vector->low[WEFT_B];
    bundle->whole_lines &= vector->lanes == b->lanes && c % WEFT_LINE == 0;
    return true;
}

bool weft_bundles_build(const weft_blocking *blocking, const int64_t *const offsets[WEFT_OPERANDS],
                        int64_t count, void *memory, weft_block *block)
{
    weft_bundle *first = memory, *end = first + most_bundles(blocking);
    bundler b = {.offsets = offsets,
                 .count = count,
                 .lanes = blocking->kernels->lanes,
                 .element = blocking->problem->element,
                 .patterns = (weft_pattern *)(void *)end,
                 .next = first,
                 .end = end};
    int number = 0;
    for (int64_t row = 0; row < count;) {
        cut vector = cut_vector(&b, row);
        number = find_pattern(&b, &vector, number);
        if (number < 0 || !add_vector(&b, &vector, number))
            return false;
        row += vector.lanes;
    }
    block->bundles = first;
    block->bundle_count = b.next - first;
    return true;
}
