#include "contract/blocking/worker.h"

#include "contract/blocking/boxes.h"
#include "contract/blocking/lines.h"
#include "contract/blocking/partials.h"
#include "contract/blocking/symmetry.h"

#include <string.h>

static size_t stack_size(const weft_blocking *blocking)
{
    return blocking->lean ? (size_t)(weft_stack_height(blocking, 1) * weft_copy_size(blocking)) : 0;
}

size_t weft_worker_size(const weft_blocking *blocking)
{
    size_t size =
        sizeof(weft_worker) + stack_size(blocking) + WEFT_KEPT_SHAPES * weft_tables_size(blocking);
    for (int input = WEFT_A; input <= WEFT_B; input++)
        size += blocking->form->packed_size(blocking, input) +
                (size_t)weft_count_lines(blocking, input) * sizeof(int64_t);
    return (size_t)weft_round_up((int64_t)size, WEFT_LINE);
}

/* A partial vector may be loaded whole only if A is dense, so that all bytes up to its end are its
 * own. */
static int64_t last_safe_offset(const weft_blocking *blocking)
{
    const weft_problem *problem = blocking->problem;
    if ((double)(weft_whole_run(problem, WEFT_A) * problem->element) <
        blocking->problem->bytes[WEFT_A])
        return INT64_MIN;
    int64_t room = 1 - blocking->kernels->lanes;
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; mode < problem->groups[group].depth; mode++) {
            const weft_loop *loop = &problem->groups[group].loops[mode];
            room += weft_max(loop->stride[WEFT_A], 0) *
                    (loop->extent - blocking->boxes[group].extent[mode]);
        }
    return room * problem->element;
}

static void take_call(weft_worker *self, const weft_blocking *blocking, const weft_call *call)
{
    const weft_element one = weft_element_one(blocking->problem->dtype);
    self->blocking = blocking;
    self->inputs[WEFT_A] = call->inputs[WEFT_A];
    self->inputs[WEFT_B] = call->inputs[WEFT_B];
    self->call = call;
    self->output = blocking->lean         ? (char *)(self + 1)
                   : blocking->redirected ? call->shared
                                          : call->output;
    self->copy_size = weft_copy_size(blocking);
    self->last_safe_a = last_safe_offset(blocking);
    self->first = call->scaling;
    if (blocking->redirected) {
        self->first.alpha = one;
        self->first.alpha_is_one = self->first.beta_is_zero = true;
    }
    self->later = self->first;
    self->later.beta = one;
    self->later.beta_is_zero = false;
    self->later.beta_is_one = true;
    self->halves = weft_halves(blocking, call);
    self->stream = blocking->stream && !self->halves && self->first.beta_is_zero &&
                   (uintptr_t)self->output % WEFT_LINE == 0;
}

void weft_worker_start(weft_worker *self, const weft_blocking *blocking, const weft_call *call)
{
    take_call(self, blocking, call);
    char *free = (char *)(self + 1) + stack_size(blocking);
    self->table_memory = free;
    free += WEFT_KEPT_SHAPES * weft_tables_size(blocking);
    for (int input = WEFT_A; input <= WEFT_B; input++) {
        self->packed[input] = (weft_packed){free, NULL};
        free += blocking->form->packed_size(blocking, input);
    }
    int64_t *lines = (int64_t *)(void *)free;
    for (int input = WEFT_A; input <= WEFT_B; input++) {
        self->lines[input] = lines;
        self->line_count[input] = weft_list_lines(blocking, input, call->inputs[input], lines);
        lines += self->line_count[input];
    }
    memset(self->packed_shapes, 0, sizeof self->packed_shapes);
    self->shape_count = 0;
}

/* Two blocks can begin at one address, along a stride of 0, and still differ in shape. */
static void forget_other_shapes(weft_worker *self, const uint64_t *short_modes)
{
    bool b_has_rows = self->blocking->form->b_has_rows;
    for (int operand = WEFT_A; operand <= WEFT_B; operand++)
        for (int group = 0; group < WEFT_GROUPS; group++) {
            bool foreign = operand == WEFT_A ? group == WEFT_N : group == WEFT_M && !b_has_rows;
            if (!foreign && self->packed_shapes[operand][group] != short_modes[group]) {
                self->packed_shapes[operand][group] = short_modes[group];
                self->packed[operand].source = NULL;
            }
        }
}

const weft_tables *weft_worker_tables(weft_worker *self, const weft_block_shape *shape)
{
    const weft_blocking *blocking = self->blocking;
    forget_other_shapes(self, shape->short_modes);
    for (int i = 0; i < weft_min(self->shape_count, WEFT_KEPT_SHAPES); i++)
        if (self->shapes[i].may_overread == shape->may_overread &&
            memcmp(self->shapes[i].short_modes, shape->short_modes, sizeof shape->short_modes) == 0)
            return &self->tables[i];
    int slot = self->shape_count % WEFT_KEPT_SHAPES;
    self->shape_count =
        self->shape_count < WEFT_KEPT_SHAPES ? slot + 1 : slot + 1 + WEFT_KEPT_SHAPES;
    self->shapes[slot] = *shape;
    weft_tables_build(blocking, shape,
                      self->table_memory + (size_t)slot * weft_tables_size(blocking),
                      &self->tables[slot]);
    return &self->tables[slot];
}
