#include "contract/blocking/tables.h"

#include "base/arithmetic.h"
#include "contract/blocking/boxes.h"
#include "contract/blocking/builder.h"
#include "contract/blocking/microtiles.h"

void weft_tables_build(const weft_blocking *blocking, const weft_block_shape *shape, void *memory,
                       weft_tables *tables)
{
    static const int64_t no_offset = 0;
    weft_builder b = {blocking, shape, blocking->kernels->lanes, blocking->problem->element,
                      memory,   tables};
    weft_block *block = &tables->block;
    tables->b_columns = NULL;
    tables->prefetch_rounds = 0;
    blocking->form->build(&b);
    tables->batch_count = weft_box_volume(blocking, WEFT_Z, shape->short_modes[WEFT_Z]);
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        tables->batch[operand] =
            tables->batch_count > 1 ? weft_list_offsets(&b, WEFT_Z, operand) : &no_offset;
    block->form = blocking->form->microtile;
    block->heights = weft_cut_rows(blocking, block->row_count);
    block->distance = blocking->prefetch_distance;
    block->panels = blocking->panels;
    block->microtile_columns = blocking->microtile_columns;
    if (tables->prefetch_rounds == 0)
        tables->prefetch_rounds =
            weft_divide_up(block->row_count, blocking->microtile_rows) *
            weft_divide_up(block->column_count, weft_microtile_width(blocking)) *
            block->stretch_count;
}

size_t weft_tables_size(const weft_blocking *blocking)
{
    const weft_boxes *boxes = blocking->boxes;
    int64_t lanes = blocking->kernels->lanes, rows = weft_count_rows(blocking, 0);
    int64_t row_lanes = blocking->form->single_rows ? 1 : lanes;
    int64_t offsets = WEFT_OPERANDS * (rows * (row_lanes + 1) + boxes[WEFT_Z].volume) +
                      3 * (boxes[WEFT_N].volume + lanes) + 2 * (2 * boxes[WEFT_K].volume + lanes);
    size_t bytes = (size_t)offsets * sizeof(int64_t) + (size_t)rows * sizeof(weft_row) +
                   (size_t)boxes[WEFT_N].volume * sizeof(weft_column) +
                   (size_t)boxes[WEFT_K].volume * sizeof(weft_stretch);
    return (size_t)weft_round_up((int64_t)bytes, WEFT_LINE);
}
