/* The direct solver's variants: which suit a problem, and what their vectors run along. */
#include "base/arithmetic.h"
#include "contract/solvers/direct/direct.h"

#include <string.h>

/* The bits that tell the relaid variants apart. Their vectors follow the modes of M in C's order,
 * from the first one on. Or: */
enum {
    FOLLOWS_A = 1,   /* in A's order */
    SKIPS_SHORT = 2, /* from the first one that fills a vector */
    IN_BATCH = 4     /* the modes of the batch */
};

/* The copy of a whole A must stay in the first-level cache, and the sum of a relaid B near it, or
 * all of that B in the second. */
enum { MOST_COPIED_BYTES = 16 << 10, MOST_RELAID_BYTES = 32 << 10, WHOLE_BYTES = 192 << 10 };

/* A fiber of so many vectors loses little at its end. */
enum { LONG_FIBER = 8 };

static bool leads_output(const weft_nest *group)
{
    return group->depth > 0 && group->loops[0].stride[WEFT_C] == 1;
}

static unsigned vector_variants(const weft_problem *problem, int lanes, bool forced)
{
    /* A copy that is used this often is worth making only to align it. */
    enum { MANY_USES = 64 };
    const weft_nest *rows = &problem->groups[WEFT_M], *batch = &problem->groups[WEFT_Z];
    if (leads_output(batch))
        return batch->loops[0].stride[WEFT_A] == 1 && batch->loops[0].stride[WEFT_B] == 1 &&
                       batch->loops[0].extent >= lanes
                   ? 1 << WEFT_DIRECT_ALONG_BATCH
                   : 0;
    if (!leads_output(rows))
        return 0;
    bool in_place = rows->loops[0].stride[WEFT_A] == 1;
    bool copies = batch->depth == 0 &&
                  problem->size[WEFT_M] * problem->size[WEFT_K] <= MOST_COPIED_BYTES >>
                      __builtin_ctzll((unsigned long long)problem->element) &&
                  (forced || !in_place || problem->size[WEFT_N] >= MANY_USES);
    return in_place << WEFT_DIRECT_IN_PLACE | copies << WEFT_DIRECT_COPIED;
}

/* Appends a mode, and notes the operands in which it does not continue the others. */
static void add_lanes(const weft_problem *problem, weft_direct_place place, unsigned operands,
                      weft_direct_lanes *lanes)
{
    const weft_loop *loop = weft_loop_at(problem, place);
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        lanes->relaid |= operands & (unsigned)(loop->stride[operand] != lanes->elements) << operand;
    lanes->places[lanes->count++] = place;
    lanes->elements *= loop->extent;
}

/* All of the sum that is contiguous in A, unless that would only cost a relay of B. */
static bool choose_summed_lanes(const weft_problem *problem, int64_t vector,
                                weft_direct_lanes *lanes)
{
    const weft_nest *sum = &problem->groups[WEFT_K];
    const int64_t terms = problem->size[WEFT_K];
    if (terms > WEFT_DIRECT_VECTORS * vector)
        return false;
    const bool may_relay = terms * problem->element <=
                           weft_max(MOST_RELAID_BYTES, WHOLE_BYTES / problem->size[WEFT_N]);
    for (int mode = 0; mode < sum->depth; mode++) {
        const int64_t *stride = sum->loops[mode].stride;
        bool breaks_b = !lanes->relaid && stride[WEFT_B] != lanes->elements;
        if (stride[WEFT_A] != lanes->elements ||
            (breaks_b && (!may_relay || lanes->elements >= LONG_FIBER * vector)))
            continue;
        add_lanes(problem, (weft_direct_place){WEFT_K, mode}, 1 << WEFT_B, lanes);
        mode = -1;
    }
    return lanes->count > 0 && terms / lanes->elements <= WEFT_DIRECT_TERMS;
}

/* The mode with the least stride in an operand, among those that have no bit in `taken`. Or -1. */
static int next_mode(const weft_nest *group, int operand, uint64_t taken)
{
    int next = -1;
    int64_t least = INT64_MAX;
    for (int mode = 0; mode < group->depth; mode++) {
        int64_t stride = weft_magnitude(group->loops[mode].stride[operand]);
        stride = stride ? stride : INT64_MAX - 1;
        if (!(taken >> mode & 1) && stride < least) {
            least = stride;
            next = mode;
        }
    }
    return next;
}

/* Joins modes until they fill a vector, and further while that wastes fewer lanes and the leading
 * operand goes on evenly. */
static bool choose_free_lanes(const weft_problem *problem, int64_t vector, int bits,
                              weft_direct_lanes *lanes)
{
    const int number = bits & IN_BATCH ? WEFT_Z : WEFT_M;
    const weft_nest *group = &problem->groups[number];
    const int leader = bits & FOLLOWS_A ? WEFT_A : WEFT_C;
    const unsigned operands = 1U << WEFT_A | 1U << WEFT_C | (bits & IN_BATCH ? 1U << WEFT_B : 0);
    bool has_long = false;
    for (int mode = 0; mode < group->depth; mode++)
        has_long |= group->loops[mode].extent >= vector;
    uint64_t taken = 0;
    int64_t even_stride = 0;
    for (int mode; (mode = next_mode(group, leader, taken)) >= 0; taken |= UINT64_C(1) << mode) {
        const weft_loop *loop = &group->loops[mode];
        const int64_t have = lanes->elements;
        if (lanes->count == 0 && bits & SKIPS_SHORT && loop->extent < vector)
            continue;
        bool wasteful = have < 2 * vector || (have < LONG_FIBER * vector && have % vector != 0);
        if (lanes->count > 0 &&
            !(loop->stride[leader] == even_stride ? wasteful : have < vector && !has_long))
            break;
        add_lanes(problem, (weft_direct_place){number, mode}, operands, lanes);
        even_stride = loop->stride[leader] * loop->extent;
    }
    return lanes->elements >= vector && lanes->relaid;
}

bool weft_direct_choose_lanes(const weft_problem *problem, int64_t vector, int variant,
                              weft_direct_lanes *lanes)
{
    const int bits = variant - WEFT_DIRECT_RELAID;
    lanes->count = 0;
    lanes->elements = 1;
    lanes->relaid = 0;
    return bits < 0 ? choose_summed_lanes(problem, vector, lanes)
                    : choose_free_lanes(problem, vector, bits, lanes);
}

static bool lanes_equal(const weft_direct_lanes *a, const weft_direct_lanes *b)
{
    return a->count == b->count &&
           memcmp(a->places, b->places, (size_t)a->count * sizeof *a->places) == 0;
}

/* Those of one group that differ. */
static unsigned relaid_variants(const weft_problem *problem, int64_t vector, int first)
{
    weft_direct_lanes lanes[IN_BATCH];
    unsigned variants = 0;
    for (int bits = 0, count = 0; bits < IN_BATCH; bits++) {
        bool is_new = weft_direct_choose_lanes(problem, vector, first + bits, &lanes[count]);
        for (int i = 0; is_new && i < count; i++)
            is_new = !lanes_equal(&lanes[i], &lanes[count]);
        variants |= (unsigned)is_new << (first + bits);
        count += is_new;
    }
    return variants;
}

/* Picking pays if it fills half a vector, and more of it than reading A in place or fewer windows
 * do. Rows along N are those of the swapped problem. */
static unsigned picked_variants(const weft_problem *problem, int64_t vector, bool forced)
{
    enum { FEW_COLUMNS = 4 };
    const weft_loop *first = problem->groups[WEFT_M].loops;
    int64_t filled = leads_output(&problem->groups[WEFT_M]) && first->stride[WEFT_A] == 1
                         ? weft_min(first->extent, vector)
                         : 1;
    /* In place, a short fiber is the only row of its microtile, which needs columns to keep busy.
     */
    filled -= filled < vector && problem->size[WEFT_N] < FEW_COLUMNS;
    filled = forced ? 0 : weft_max(weft_max(filled, 1), (vector - 1) / 2);
    unsigned variants = 0;
    for (int windows = 1; windows <= WEFT_WINDOWS && filled < vector; windows++) {
        weft_direct_lanes lanes;
        if (!weft_direct_choose_picked_lanes(problem, vector, windows, &lanes) ||
            lanes.elements <= filled)
            continue;
        filled = lanes.elements;
        if (lanes.places[lanes.count - 1].group != WEFT_N)
            variants |= 1U << (WEFT_DIRECT_PICKED + windows - 1);
    }
    return variants;
}

/* The rows of a microtile that has no vectors along them come from M, or from the batch if M and N
 * are too short. `first` is the variant for M. */
static unsigned element_variants(const weft_problem *problem, int first, bool forced)
{
    const int64_t *size = problem->size;
    bool in_m = forced || size[WEFT_M] >= size[WEFT_N];
    bool in_batch = size[WEFT_Z] > 1 &&
                    (forced || (size[WEFT_N] == 1 &&
                                (size[WEFT_M] < WEFT_STRIDED_ROWS || first == WEFT_DIRECT_DOTS)));
    return (unsigned)(in_m | in_batch << 1) << first;
}

const weft_product_kernels *weft_direct_narrower(const weft_product_kernels *kernels,
                                                 weft_dtype dtype)
{
    return kernels->isa == WEFT_ISA_AVX512 && weft_isa_available(WEFT_ISA_AVX2)
               ? weft_product_kernels_for(WEFT_ISA_AVX2, dtype)
               : NULL;
}

/* A fiber should fill more than half of its vector. */
static unsigned dot_variants(const weft_problem *problem, const weft_product_kernels *kernels,
                             bool forced)
{
    weft_direct_lanes lanes;
    if (!weft_direct_choose_lanes(problem, kernels->lanes, WEFT_DIRECT_DOTS, &lanes))
        return 0;
    const unsigned variants = element_variants(problem, WEFT_DIRECT_DOTS, forced);
    if (2 * lanes.elements > kernels->lanes)
        return variants;
    bool narrows =
        4 * lanes.elements > kernels->lanes && weft_direct_narrower(kernels, problem->dtype);
    return (forced ? variants : 0) | (narrows ? variants << WEFT_DIRECT_NARROW : 0);
}

unsigned weft_direct_offers(const weft_problem *problem, const weft_product_kernels *kernels,
                            bool forced)
{
    /* With more uses of each element, it pays to pack them into vectors. With more again, to turn
     * the sum across them. And then to pack even those that are vectors already, unless the sum is
     * so short that writing C takes longer. */
    enum { FEW_USES = 8, SOME_USES = 32, MANY_USES = 256, FEW_TERMS = 16 };
    const int64_t *size = problem->size, uses = weft_min(size[WEFT_M], size[WEFT_N]);
    if (!forced && uses > MANY_USES && size[WEFT_K] > FEW_TERMS)
        return 0;
    const bool is_short = size[WEFT_K] <= WEFT_DIRECT_TERMS;
    unsigned variants = is_short ? vector_variants(problem, kernels->lanes, forced) : 0;
    if (is_short && (forced || (!variants && uses <= FEW_USES)))
        variants |= element_variants(problem, WEFT_DIRECT_ELEMENTS, forced);
    if (!forced && problem->brief)
        return variants;

    if (forced || uses <= SOME_USES)
        variants |= dot_variants(problem, kernels, forced);
    if (is_short && kernels->strided->leaf[WEFT_ROWS_PICKED][0][0] &&
        !(variants & 1 << WEFT_DIRECT_ALONG_BATCH))
        variants |= picked_variants(problem, kernels->lanes, forced);
    if (is_short && size[WEFT_M] >= weft_max(kernels->lanes, 2))
        variants |= relaid_variants(problem, kernels->lanes, WEFT_DIRECT_RELAID);
    if (is_short && size[WEFT_Z] >= weft_max(kernels->lanes, 2) &&
        (forced || (uses <= FEW_USES && size[WEFT_M] >= size[WEFT_N])))
        variants |= relaid_variants(problem, kernels->lanes, WEFT_DIRECT_RELAID + IN_BATCH);
    return variants | weft_direct_stroke_variants(problem, kernels, variants);
}
