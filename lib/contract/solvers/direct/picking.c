/* Picked rows: a vector that covers several short modes at the start of C. Permutations line the
 * inputs up with it, so that every operand is passed once and in place. */
#include "base/arithmetic.h"
#include "contract/solvers/direct/direct.h"

#include <string.h>

/* The free mode with the least stride in C above `stride`. False if there is none. */
static bool next_in_output(const weft_problem *problem, int64_t stride, weft_direct_place *next)
{
    int64_t least = INT64_MAX;
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; group != WEFT_K && mode < problem->groups[group].depth; mode++) {
            int64_t own = problem->groups[group].loops[mode].stride[WEFT_C];
            if (own > stride && own < least) {
                least = own;
                *next = (weft_direct_place){group, mode};
            }
        }
    return least < INT64_MAX;
}

/* How many indices of a mode fit beside those that the lanes have. `room` is what is left of the
 * inputs' windows. */
static int64_t indices_that_fit(const weft_loop *loop, const weft_direct_lanes *lanes,
                                int64_t vector, const int64_t *room)
{
    int64_t count = loop->stride[WEFT_C] == lanes->elements ? vector / lanes->elements : 1;
    for (int input = WEFT_A; input <= WEFT_B; input++)
        if (loop->stride[input] != 0)
            count = loop->stride[input] < 0
                        ? 1
                        : weft_min(count, room[input] / loop->stride[input] + 1);
    return weft_min(count, loop->extent);
}

bool weft_direct_choose_picked_lanes(const weft_problem *problem, int64_t vector, int windows,
                                     weft_direct_lanes *lanes)
{
    int64_t room[2] = {windows * vector - 1, windows * vector - 1}, stride = 0;
    lanes->count = 0;
    lanes->elements = 1;
    lanes->relaid = 0;
    for (weft_direct_place place; next_in_output(problem, stride, &place);) {
        const weft_loop *loop = weft_loop_at(problem, place);
        int64_t count = indices_that_fit(loop, lanes, vector, room);
        lanes->places[lanes->count++] = place;
        lanes->elements *= count;
        if (count < loop->extent)
            return true;
        for (int input = WEFT_A; input <= WEFT_B; input++)
            room[input] -= (count - 1) * loop->stride[input];
        stride = loop->stride[WEFT_C];
    }
    return false;
}

void weft_direct_list_picks(weft_candidate *candidate, const weft_direct_lanes *lanes)
{
    weft_direct *self = weft_state_of(candidate);
    const int64_t words = candidate->problem.element / 4;
    memset(self->picks, 0, sizeof self->picks);
    for (int64_t done = 1, i = 0; i < lanes->count; i++) {
        const weft_loop *loop = weft_loop_at(&candidate->problem, lanes->places[i]);
        int64_t end = i + 1 < lanes->count ? done * loop->extent : lanes->elements;
        for (int input = WEFT_A; input <= WEFT_B; input++)
            for (int64_t w = 0; w < end * words; w++)
                self->picks[input][w] = w < words ? (uint32_t)w
                                        : w < done * words
                                            ? self->picks[input][w]
                                            : self->picks[input][w - done * words] +
                                                  (uint32_t)(loop->stride[input] * words);
        done = end;
    }
}

void weft_direct_set_picking(const weft_candidate *candidate, int64_t indices, bool loose,
                             weft_strided *microtiles)
{
    const weft_direct *self = weft_state_of(candidate);
    microtiles->loose = loose;
    microtiles->bytes = indices * self->modes[self->rows].lane_step * candidate->problem.element;
    for (int input = WEFT_A; input <= WEFT_B; input++) {
        uint32_t taken = 0;
        for (int64_t w = 0; w < microtiles->bytes / 4; w++)
            taken |= UINT32_C(1) << self->picks[input][w];
        microtiles->picking[input] = (weft_picking){self->picks[input], taken};
    }
}

/* Whether the elements of an operand fill their span, and follow its origin. */
static bool is_dense(const weft_problem *problem, int operand)
{
    weft_nest modes;
    weft_nest_clear(&modes);
    for (const weft_nest *group = problem->groups; group < problem->groups + WEFT_GROUPS; group++)
        for (const weft_loop *loop = group->loops; loop < group->loops + group->depth; loop++)
            if (loop->stride[operand] != 0)
                weft_nest_add(&modes, (weft_loop){loop->extent, {loop->stride[operand]}});
    weft_nest_sort(&modes, 0);
    weft_nest_merge(&modes);
    return modes.depth == 1 && modes.loops[0].stride[0] == 1;
}

/* In a dense input, the elements that follow a box are those that its modes have beyond it. */
static int64_t last_loose_offset(const weft_candidate *candidate, int input)
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    if (!is_dense(problem, input))
        return -1;
    int64_t offset = -problem->element * candidate->kernels->lanes * weft_windows_of(self->kind);
    for (const weft_direct_mode *mode = self->modes; mode < self->modes + self->depth; mode++)
        offset += (mode->extent - mode->box) * weft_offset_in(mode->step, input);
    return offset;
}

void weft_direct_loosen(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    const weft_direct_mode *rows = &self->modes[self->rows];
    const int64_t element = candidate->problem.element,
                  vector = candidate->kernels->lanes * element;
    const int64_t bytes = self->lanes * rows->lane_step * element;
    bool covers = bytes == vector || (self->lanes * rows->step.c == bytes && 2 * bytes >= vector);
    self->loose_until[WEFT_A] = covers ? last_loose_offset(candidate, WEFT_A) : -1;
    self->loose_until[WEFT_B] =
        weft_has_batch_rows(self->kind) ? last_loose_offset(candidate, WEFT_B) : INT64_MAX;
    self->loose = self->loose_until[WEFT_A] >= 0 && self->loose_until[WEFT_B] >= 0;
}
