/* Which modes give the rows and the columns of the microtile, and the order of the loops. */
#include "base/arithmetic.h"
#include "contract/solvers/direct/direct.h"

#include <math.h>

_Static_assert(sizeof(weft_direct) <= WEFT_STATE_BYTES, "the state must fit in a candidate");

/* Gives A the strides of a copy with M fastest, and each term at a whole vector. The sum keeps its
 * modes, and so its order. */
static void plan_copy(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    weft_problem *problem = &candidate->problem;
    const int64_t element = problem->element;
    int64_t stride = 1;
    weft_nest loops;
    weft_nest_clear(&loops);
    for (int group = WEFT_M; group <= WEFT_K; group += WEFT_K - WEFT_M)
        for (int mode = 0; mode < problem->groups[group].depth; mode++) {
            weft_loop *loop = &problem->groups[group].loops[mode];
            if (group == WEFT_K && mode == 0 && stride > candidate->kernels->lanes)
                stride = weft_round_up(stride, candidate->kernels->lanes);
            weft_nest_add(&loops, (weft_loop){loop->extent,
                                              {loop->stride[WEFT_A] * element, stride * element}});
            loop->stride[WEFT_A] = stride;
            stride *= loop->extent;
        }
    weft_relay_plan(&self->copy, &loops, candidate->kernels, element, WEFT_TO);
    weft_nest_merge(&problem->groups[WEFT_M]);
    self->copied = stride * element;
}

/* The mode with the most indices for a microtile of up to `most`, or else with the nearest ones. */
static int best_mode(const weft_nest *group, int first, int operand, int64_t most)
{
    int best = group->depth > first ? first : -1;
    for (int mode = first + 1; mode < group->depth; mode++) {
        const weft_loop *own = &group->loops[mode], *rival = &group->loops[best];
        int64_t gain = weft_min(own->extent, most) - weft_min(rival->extent, most);
        if (gain > 0 || (gain == 0 && weft_magnitude(own->stride[operand]) <
                                          weft_magnitude(rival->stride[operand])))
            best = mode;
    }
    return best;
}

static void describe_mode(const weft_problem *problem, int group, int mode,
                          const weft_direct_lanes *lanes, weft_direct_mode *described)
{
    static const weft_loop none = {.extent = 1};
    const weft_loop *loop = mode < 0 ? &none : &problem->groups[group].loops[mode];
    const int64_t element = problem->element, *stride = loop->stride;
    described->extent = loop->extent;
    described->step = described->held = (weft_offsets){
        stride[WEFT_A] * element, stride[WEFT_B] * element, stride[WEFT_C] * element};
    described->group = group;
    described->lane_step = 0;
    int64_t step = 1;
    for (int i = 0; lanes && i < lanes->count; i++) {
        if (lanes->places[i].group == group && lanes->places[i].mode == mode)
            described->lane_step = (int)step;
        step *= weft_loop_at(problem, lanes->places[i])->extent;
    }
}

/* N's modes are in C's order, so those that are in the lanes come first. */
static int column_mode_of(const weft_direct *self, const weft_problem *problem,
                          const weft_direct_lanes *lanes)
{
    int first = 0;
    for (int i = 0; lanes && i < lanes->count; i++)
        first += lanes->places[i].group == WEFT_N;
    return best_mode(&problem->groups[WEFT_N], first, WEFT_C,
                     self->strokes ? 1 : WEFT_STRIDED_COLUMNS);
}

/* `lanes` is NULL unless an operand is relaid or picked. */
static void list_modes(weft_direct *self, const weft_problem *problem, int row_group, int row_mode,
                       const weft_direct_lanes *lanes)
{
    int column_mode = row_group == WEFT_M ? column_mode_of(self, problem, lanes) : -1;
    self->rows = 0;
    self->columns = 1;
    self->depth = 2;
    describe_mode(problem, row_group, row_mode, lanes, &self->modes[0]);
    describe_mode(problem, WEFT_N, column_mode, lanes, &self->modes[1]);
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; group != WEFT_K && mode < problem->groups[group].depth; mode++)
            if ((group != row_group || mode != row_mode) &&
                (group != WEFT_N || mode != column_mode))
                describe_mode(problem, group, mode, lanes, &self->modes[self->depth++]);
    for (int mode = 0; lanes && mode < problem->groups[WEFT_K].depth; mode++) {
        describe_mode(problem, WEFT_K, mode, lanes, &self->modes[self->depth + mode]);
        weft_keep_whole(&self->modes[self->depth + mode]);
    }
    self->relaid = lanes ? lanes->relaid : 0;
}

/* For a fiber that is shorter than a vector. One that is a single piece leaves room for another,
 * but not in a stroke, which would then write two streams. */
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
    for (weft_direct_mode *mode = self->modes + 2;
         bytes == piece && !self->strokes && mode < self->modes + self->depth; mode++)
        if (mode->group == WEFT_M && mode->extent % 2 == 0) {
            self->pair = mode->step;
            self->fibers = 2;
            mode->extent /= 2;
            mode->step = mode->held = (weft_offsets){2 * mode->step.a, 0, 2 * mode->step.c};
            return;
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
    /* The whole sum of a relaid B would be relaid again and again. */
    large[WEFT_B] |= weft_has_dots(self->kind) && self->relaid;
    bool follows_c = bytes[WEFT_C] >= least || (!large[WEFT_A] && !large[WEFT_B]);
    int64_t keys[WEFT_DIRECT_MODES];
    for (int next = 0; next < self->depth; next++) {
        weft_direct_mode moved = self->modes[next];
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

/* Memory is read fastest in a few long streams. Neighbouring rows make one if their fibers are
 * short. Otherwise they are spread along the mode that is outermost in A, among those that are long
 * enough to share out. Returns that mode, or -1. */
static int spread_mode(const weft_candidate *candidate, int group)
{
    enum { LEAST_EXTENT = 32, MOST_COLUMNS = 3, LONG_FIBER_BYTES = 1024, LONE_FIBER_BYTES = 256 };
    /* Short fibers are one stream already, which only long ones can beat. */
    enum { LONG_MODE_BYTES = 256 << 10 };
    const weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    const weft_nest *modes = &problem->groups[group];
    /* With one column there is so little arithmetic that the streams matter sooner. */
    const bool lone = problem->size[WEFT_N] == 1;
    if (self->hop_terms * problem->element < (lone ? LONE_FIBER_BYTES : LONG_FIBER_BYTES) ||
        problem->size[WEFT_N] > MOST_COLUMNS ||
        problem->bytes[WEFT_A] <= (lone ? candidate->machine->l2 : candidate->machine->l3) / 4)
        return -1;
    int best = -1;
    int64_t most = 0;
    for (int mode = 0; mode < modes->depth; mode++) {
        int64_t stride = weft_magnitude(modes->loops[mode].stride[WEFT_A]);
        if (modes->loops[mode].extent >= LEAST_EXTENT && stride > most) {
            most = stride;
            best = mode;
        }
    }
    if (best >= 0 && self->hop_terms * problem->element < LONG_FIBER_BYTES &&
        most * modes->loops[best].extent * problem->element < LONG_MODE_BYTES)
        return -1;
    return best;
}

static void propose_elements(weft_candidate *candidate, int group, const weft_direct_lanes *lanes)
{
    weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    int mode = lanes ? -1 : spread_mode(candidate, group);
    self->spread = mode >= 0;
    if (!self->spread)
        mode = best_mode(&problem->groups[group], 0, WEFT_A, WEFT_STRIDED_ROWS);
    list_modes(self, problem, group, mode, lanes);
    self->kind = group == WEFT_Z ? WEFT_ROWS_BATCH_ELEMENTS : WEFT_ROWS_ELEMENTS;
    self->lanes = 1;
}

static void propose_dots(weft_candidate *candidate, int group)
{
    weft_direct *self = weft_state_of(candidate);
    weft_problem *problem = &candidate->problem;
    const int64_t vector = candidate->kernels->lanes;
    weft_direct_lanes lanes;
    weft_direct_choose_lanes(problem, vector, WEFT_DIRECT_DOTS, &lanes);
    /* The modes of the fiber go first. */
    weft_nest *sum = &problem->groups[WEFT_K], given = *sum;
    uint64_t taken = 0;
    for (int i = 0; i < lanes.count; i++) {
        sum->loops[i] = given.loops[lanes.places[i].mode];
        taken |= UINT64_C(1) << lanes.places[i].mode;
        lanes.places[i].mode = i;
    }
    for (int mode = 0, next = lanes.count; mode < given.depth; mode++)
        if (!(taken >> mode & 1))
            sum->loops[next++] = given.loops[mode];
    weft_sum_order_set(&candidate->order, problem, NULL);
    candidate->order.lane_terms = self->hop_terms = lanes.elements;
    self->first_hopping = lanes.count;
    self->hop_count /= lanes.elements;
    self->steps = self->hop_count * weft_divide_up(lanes.elements, vector);
    propose_elements(candidate, group, lanes.relaid ? &lanes : NULL);
    self->kind = group == WEFT_Z ? WEFT_ROWS_BATCH_DOTS : WEFT_ROWS_DOTS;
}

static void propose_picked(weft_candidate *candidate, int windows)
{
    weft_direct *self = weft_state_of(candidate);
    weft_direct_lanes lanes;
    weft_direct_choose_picked_lanes(&candidate->problem, candidate->kernels->lanes, windows,
                                    &lanes);
    weft_direct_place last = lanes.places[lanes.count - 1];
    list_modes(self, &candidate->problem, last.group, last.mode, &lanes);
    weft_direct_list_picks(candidate, &lanes);
    self->lanes = lanes.elements / self->modes[0].lane_step;
    self->kind = last.group == WEFT_Z
                     ? (windows == 1 ? WEFT_ROWS_BATCH_PICKED : WEFT_ROWS_BATCH_WIDELY_PICKED)
                     : (windows == 1 ? WEFT_ROWS_PICKED : WEFT_ROWS_WIDELY_PICKED);
}

static void propose_gathered(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    list_modes(self, &candidate->problem, WEFT_M, 0, NULL);
    self->kind = WEFT_ROWS_GATHERED;
    self->lanes = self->modes[0].extent;
}

static void propose_vectors(weft_candidate *candidate, int variant)
{
    weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    self->lanes = candidate->kernels->lanes;
    if (variant >= WEFT_DIRECT_RELAID) {
        weft_direct_lanes lanes;
        weft_direct_choose_lanes(problem, self->lanes, variant, &lanes);
        weft_direct_place last = lanes.places[lanes.count - 1];
        list_modes(self, problem, last.group, last.mode, &lanes);
        self->joined = self->modes[0].lane_step;
    } else {
        list_modes(self, problem, variant == WEFT_DIRECT_ALONG_BATCH ? WEFT_Z : WEFT_M, 0, NULL);
    }
    self->kind = self->modes[0].group == WEFT_Z ? WEFT_ROWS_BATCH_VECTORS : WEFT_ROWS_VECTORS;
    if (self->joined * self->modes[0].extent < self->lanes)
        choose_pieces(self, problem->element);
}

void weft_direct_propose(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    weft_problem *problem = &candidate->problem;
    const int variant = candidate->choice.variant % WEFT_DIRECT_STROKES;
    const bool dots = variant == WEFT_DIRECT_DOTS || variant == WEFT_DIRECT_BATCH_DOTS;
    self->strokes = !dots && candidate->choice.variant >= WEFT_DIRECT_STROKES;
    if (dots && candidate->choice.variant >= WEFT_DIRECT_NARROW)
        candidate->kernels = weft_direct_narrower(candidate->kernels, problem->dtype);
    self->copied = self->first_hopping = 0;
    self->spread = self->loose = false;
    self->joined = self->hop_terms = self->fibers = 1;
    self->steps = self->hop_count = problem->size[WEFT_K];
    if (dots) {
        propose_dots(candidate, variant == WEFT_DIRECT_DOTS ? WEFT_M : WEFT_Z);
    } else {
        weft_problem_order_sum(problem);
        weft_sum_order_set(&candidate->order, problem, NULL);
        if (variant == WEFT_DIRECT_COPIED)
            plan_copy(candidate);
        if (variant == WEFT_DIRECT_ELEMENTS || variant == WEFT_DIRECT_BATCH_ELEMENTS)
            propose_elements(candidate, variant == WEFT_DIRECT_ELEMENTS ? WEFT_M : WEFT_Z, NULL);
        else if (variant == WEFT_DIRECT_GATHERED && self->strokes)
            propose_gathered(candidate);
        else if (variant == WEFT_DIRECT_PICKED || variant == WEFT_DIRECT_WIDELY_PICKED)
            propose_picked(candidate, variant - WEFT_DIRECT_PICKED + 1);
        else
            propose_vectors(candidate, variant);
    }
    self->height = self->width = 1;
    if (self->strokes)
        candidate->order.signs_first = weft_parts_of(problem) == 2;
    else
        weft_direct_choose_microtile(candidate);
    if (self->depth > 2 || self->modes[0].extent > self->height * self->lanes)
        order_loops(candidate);
}
