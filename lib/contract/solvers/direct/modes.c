/* Which modes give the rows and the columns of the microtile, its size, and the order of the loops.
 */
#include "base/arithmetic.h"
#include "contract/counts.h"
#include "contract/solvers/direct/direct.h"

#include <math.h>

_Static_assert(sizeof(weft_direct) <= WEFT_STATE_BYTES, "the state must fit in a candidate");

/* The variants. Vectors follow C's fastest mode. */
enum {
    IN_PLACE,      /* A is contiguous along it too */
    COPIED,        /* a small A is made so */
    ALONG_BATCH,   /* both inputs are contiguous along it */
    ELEMENTS,      /* no vectors: the rows are single elements of M */
    BATCH_ELEMENTS /* or of the batch */
};

/* The copy must stay in the first-level cache. */
enum { MOST_COPIED_BYTES = 16 << 10 };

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
                   ? 1 << ALONG_BATCH
                   : 0;
    if (!leads_output(rows))
        return 0;
    bool in_place = rows->loops[0].stride[WEFT_A] == 1;
    bool copies = batch->depth == 0 &&
                  problem->size[WEFT_M] * problem->size[WEFT_K] <= MOST_COPIED_BYTES >>
                      __builtin_ctzll((unsigned long long)problem->element) &&
                  (forced || !in_place || problem->size[WEFT_N] >= MANY_USES);
    return in_place << IN_PLACE | copies << COPIED;
}

unsigned weft_direct_offers(const weft_problem *problem, const weft_product_kernels *kernels,
                            bool forced)
{
    /* With more uses of each element, it pays to pack them into vectors. And with more again, to
     * pack even those that are vectors already. */
    enum { FEW_USES = 8, MANY_USES = 256 };
    const int64_t *size = problem->size, uses = weft_min(size[WEFT_M], size[WEFT_N]);
    if (size[WEFT_K] > WEFT_DIRECT_TERMS || (uses > MANY_USES && !forced))
        return 0;
    unsigned variants = vector_variants(problem, kernels->lanes, forced);
    if (!forced && (variants || uses > FEW_USES))
        return variants;
    if (size[WEFT_M] >= size[WEFT_N] || forced)
        variants |= 1 << ELEMENTS;
    if (size[WEFT_Z] > 1 && (forced || (size[WEFT_N] == 1 && size[WEFT_M] < WEFT_STRIDED_ROWS)))
        variants |= 1 << BATCH_ELEMENTS;
    return variants;
}

/* Gives A the strides of a dense copy with M fastest. The sum keeps its modes, and so its order. */
static void plan_copy(weft_direct *self, weft_problem *problem)
{
    int64_t stride = 1;
    weft_nest_clear(&self->source);
    for (int group = WEFT_M; group <= WEFT_K; group += WEFT_K - WEFT_M)
        for (int mode = 0; mode < problem->groups[group].depth; mode++) {
            weft_loop *loop = &problem->groups[group].loops[mode];
            weft_nest_add(&self->source,
                          (weft_loop){loop->extent, {loop->stride[WEFT_A] * problem->element}});
            loop->stride[WEFT_A] = stride;
            stride *= loop->extent;
        }
    weft_nest_merge(&self->source);
    weft_nest_merge(&problem->groups[WEFT_M]);
    self->copied = stride * problem->element;
}

/* The mode with the most indices for a microtile of up to `most`, or else with the nearest ones. */
static int best_mode(const weft_nest *group, int operand, int64_t most)
{
    int best = group->depth > 0 ? 0 : -1;
    for (int mode = 1; mode < group->depth; mode++) {
        const weft_loop *own = &group->loops[mode], *rival = &group->loops[best];
        int64_t gain = weft_min(own->extent, most) - weft_min(rival->extent, most);
        if (gain > 0 || (gain == 0 && weft_magnitude(own->stride[operand]) <
                                          weft_magnitude(rival->stride[operand])))
            best = mode;
    }
    return best;
}

static void add_mode(weft_direct *self, const weft_problem *problem, int group, int mode)
{
    static const weft_loop none = {.extent = 1};
    const weft_loop *loop = mode < 0 ? &none : &problem->groups[group].loops[mode];
    const int64_t element = problem->element, *stride = loop->stride;
    weft_free_mode *added = &self->modes[self->depth++];
    added->extent = loop->extent;
    added->step = (weft_offsets){stride[WEFT_A] * element, stride[WEFT_B] * element,
                                 stride[WEFT_C] * element};
    added->group = group;
}

static void list_modes(weft_direct *self, const weft_problem *problem, int row_group, int row_mode)
{
    int column_mode = row_group == WEFT_M
                          ? best_mode(&problem->groups[WEFT_N], WEFT_C, WEFT_STRIDED_COLUMNS)
                          : -1;
    self->depth = self->rows = 0;
    self->columns = 1;
    add_mode(self, problem, row_group, row_mode);
    add_mode(self, problem, WEFT_N, column_mode);
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; group != WEFT_K && mode < problem->groups[group].depth; mode++)
            if ((group != row_group || mode != row_mode) &&
                (group != WEFT_N || mode != column_mode))
                add_mode(self, problem, group, mode);
}

/* For a fiber that is shorter than a vector. One that is a single piece leaves room for another. */
static void choose_pieces(weft_direct *self, int64_t element)
{
    int64_t bytes = self->modes[0].extent * element, piece = bytes >= 32   ? 32
                                                             : bytes >= 16 ? 16
                                                                           : 8;
    self->kind = piece == 32   ? WEFT_ROWS_PAIR_32
                 : piece == 16 ? WEFT_ROWS_PAIR_16
                               : WEFT_ROWS_PAIR_8;
    self->lanes = self->modes[0].extent;
    self->pair = (weft_offsets){bytes - piece, 0, bytes - piece};
    for (weft_free_mode *mode = self->modes + 2; bytes == piece && mode < self->modes + self->depth;
         mode++)
        if (mode->group == WEFT_M && mode->extent % 2 == 0) {
            self->pair = mode->step;
            self->fibers = 2;
            mode->extent /= 2;
            mode->step = (weft_offsets){2 * mode->step.a, 0, 2 * mode->step.c};
            return;
        }
}

double weft_direct_term_cycles(const weft_candidate *candidate, double height, double width)
{
    /* The instructions that a core looks ahead, among which it finds the next microtile's. */
    static const double window = 200;
    const weft_direct *self = weft_state_of(candidate);
    double columns = width * weft_parts_of(&candidate->problem), products = height * columns;
    double loads = height + (self->kind >= WEFT_ROWS_BATCH_VECTORS ? products : columns);
    if (!weft_has_vector_rows(self->kind) && !weft_has_element_rows(self->kind))
        loads++;
    double waits = (double)candidate->problem.size[WEFT_K] * (products + loads + 4) / window;
    return weft_term_cycles(products, loads, waits < 1 ? waits : 1);
}

static void choose_microtile(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    const weft_machine *costs = candidate->machine;
    int64_t rows = weft_divide_up(self->modes[0].extent, self->lanes), n = self->modes[1].extent;
    /* A last vector that steps back must be in one microtile with the vector that it overlaps. */
    int least = rows * self->lanes > self->modes[0].extent ? 2 : 1;
    double best = INFINITY;
    for (int height = (int)weft_min(rows, WEFT_STRIDED_ROWS); height >= least; height--) {
        weft_strided_leaf *const *leaves =
            candidate->kernels->strided->leaf[self->kind][height - 1];
        int width = (int)weft_min(n, WEFT_STRIDED_COLUMNS);
        while (width > 0 && !leaves[width - 1])
            width--;
        if (width == 0)
            continue;
        if (height == rows && width == n) {
            self->height = height;
            self->width = width;
            return;
        }
        double down = (double)weft_divide_up(rows, height),
               across = (double)weft_divide_up(n, width);
        double term = weft_direct_term_cycles(candidate, (double)rows / down, (double)n / across) +
                      costs->strided_term;
        double cycles = down * across *
                        ((double)candidate->problem.size[WEFT_K] * term + costs->strided_microtile);
        if (cycles < best) {
            best = cycles;
            self->height = height;
            self->width = width;
        }
    }
}

/* Loops follow the memory order of the operands that are large. A mode that one of those lacks goes
 * first, so that it is used again while in cache. */
static void order_loops(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    double bytes[WEFT_OPERANDS], least = candidate->machine->l2 / 4;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++) {
        bytes[operand] = candidate->problem.bytes[operand];
        least = fmax(least, bytes[operand] / 8);
    }
    bool large[2] = {bytes[WEFT_A] >= least, bytes[WEFT_B] >= least};
    bool follows_c = bytes[WEFT_C] >= least || (!large[WEFT_A] && !large[WEFT_B]);
    int64_t keys[WEFT_MAX_ORDER + 2];
    for (int next = 0; next < self->depth; next++) {
        weft_free_mode moved = self->modes[next];
        int64_t key = follows_c ? moved.step.c : INT64_MAX;
        for (int input = WEFT_A; input <= WEFT_B; input++)
            if (large[input])
                key = weft_min(key, weft_magnitude(weft_offset_in(moved.step, input)));
        int at = next;
        for (; at > 0 && keys[at - 1] > key; at--) {
            keys[at] = keys[at - 1];
            self->modes[at] = self->modes[at - 1];
        }
        keys[at] = key;
        self->modes[at] = moved;
        self->rows += next > 0 && at <= self->rows;
        self->columns = next == 1 ? at : self->columns + (next > 1 && at <= self->columns);
    }
}

void weft_direct_propose(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    weft_problem *problem = &candidate->problem;
    const int variant = candidate->choice.variant;
    weft_problem_order_sum(problem);
    weft_sum_order_set(&candidate->order, problem, NULL);
    self->copied = 0;
    if (variant == COPIED)
        plan_copy(self, problem);

    int group = variant == ALONG_BATCH || variant == BATCH_ELEMENTS ? WEFT_Z : WEFT_M;
    self->fibers = 1;
    if (variant >= ELEMENTS) {
        list_modes(self, problem, group,
                   best_mode(&problem->groups[group], WEFT_A, WEFT_STRIDED_ROWS));
        self->kind = group == WEFT_Z ? WEFT_ROWS_BATCH_ELEMENTS : WEFT_ROWS_ELEMENTS;
        self->lanes = 1;
    } else {
        list_modes(self, problem, group, 0);
        self->kind = group == WEFT_Z ? WEFT_ROWS_BATCH_VECTORS : WEFT_ROWS_VECTORS;
        self->lanes = candidate->kernels->lanes;
        if (self->modes[0].extent < self->lanes)
            choose_pieces(self, problem->element);
    }
    choose_microtile(candidate);
    if (self->depth > 2 || self->modes[0].extent > self->height * self->lanes)
        order_loops(candidate);
}
