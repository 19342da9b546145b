#include "contract/worker.h"

#include "contract/lines.h"

#include <string.h>

/* The slices, and after them a line's worth of slices to keep. */
static size_t stage_size(const weft_schedule *schedule)
{
    if (!schedule->staged)
        return 0;
    return weft_slice_size(schedule) *
           (size_t)(schedule->slices + WEFT_LINE / schedule->problem.element);
}

size_t weft_worker_size(const weft_schedule *schedule)
{
    size_t size =
        sizeof(weft_worker) + WEFT_KEPT_SHAPES * weft_tables_size(schedule) + stage_size(schedule);
    for (int operand = WEFT_A; operand <= WEFT_B; operand++)
        size += weft_packed_size(schedule, operand) +
                (size_t)weft_count_lines(schedule, operand) * sizeof(int64_t);
    return size;
}

void weft_worker_prepare(weft_worker *self, const weft_schedule *schedule,
                         const char *const inputs[2])
{
    char *free = (char *)(self + 1);
    self->table_memory = free;
    free += WEFT_KEPT_SHAPES * weft_tables_size(schedule);
    self->stage = free;
    free += stage_size(schedule);
    for (int operand = WEFT_A; operand <= WEFT_B; operand++) {
        self->packed[operand] = (weft_packed){free, NULL};
        free += weft_packed_size(schedule, operand);
    }
    int64_t *lines = (int64_t *)(void *)free;
    for (int operand = WEFT_A; operand <= WEFT_B; operand++) {
        self->lines[operand] = lines;
        self->line_count[operand] = weft_list_lines(schedule, operand, inputs[operand], lines);
        lines += self->line_count[operand];
    }
    memset(self->packed_shapes, 0, sizeof self->packed_shapes);
    self->shape_count = 0;
    self->ready = true;
}

/* Two blocks can begin at one address, along a stride of 0, and still differ in shape. */
static void forget_other_shapes(weft_worker *self, weft_form form, const uint64_t *short_modes)
{
    for (int operand = WEFT_A; operand <= WEFT_B; operand++)
        for (int group = 0; group < WEFT_GROUPS; group++) {
            bool foreign =
                operand == WEFT_A ? group == WEFT_N : group == WEFT_M && form != WEFT_FORM_LANES;
            if (!foreign && self->packed_shapes[operand][group] != short_modes[group]) {
                self->packed_shapes[operand][group] = short_modes[group];
                self->packed[operand].source = NULL;
            }
        }
}

const weft_tables *weft_worker_tables(weft_worker *self, const weft_schedule *schedule,
                                      const weft_block_shape *shape)
{
    forget_other_shapes(self, schedule->form, shape->short_modes);
    for (int i = 0; i < weft_min(self->shape_count, WEFT_KEPT_SHAPES); i++)
        if (self->shapes[i].may_overread == shape->may_overread &&
            memcmp(self->shapes[i].short_modes, shape->short_modes, sizeof shape->short_modes) == 0)
            return &self->tables[i];
    int slot = self->shape_count % WEFT_KEPT_SHAPES;
    self->shape_count =
        self->shape_count < WEFT_KEPT_SHAPES ? slot + 1 : slot + 1 + WEFT_KEPT_SHAPES;
    self->shapes[slot] = *shape;
    weft_tables_build(schedule, shape,
                      self->table_memory + (size_t)slot * weft_tables_size(schedule),
                      &self->tables[slot]);
    return &self->tables[slot];
}
