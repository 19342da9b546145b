#include "contract/blocking/lanes.h"

#include "contract/blocking/builder.h"
#include "contract/blocking/microtiles.h"

void weft_fold_batch(weft_problem *problem)
{
    while (problem->groups[WEFT_Z].depth > 0)
        weft_problem_move(problem, WEFT_Z, 0, WEFT_M);
    weft_problem_order(problem, WEFT_M, WEFT_C);
}

void weft_lanes_build(weft_builder *b)
{
    weft_tables *tables = b->tables;
    const int64_t *in_a = weft_place_by_rows(b, WEFT_A, false);
    const int64_t *in_b = weft_place_by_rows(b, WEFT_B, false);
    weft_build_rows(b, in_a, in_b);
    const weft_packing *packing = &tables->packing[WEFT_B];
    tables->b_columns = weft_list_offsets(b, WEFT_N, WEFT_B);
    weft_build_columns(b, in_b ? tables->b_columns : NULL,
                       in_b ? 0 : packing->vector_count * packing->vector_step, 1);
    const int64_t vector = b->lanes * b->element;
    weft_build_stretches(b, (int64_t[]){vector, vector}, b->blocking->stretch, 1);
}

size_t weft_lanes_packed_size(const weft_blocking *blocking, int input)
{
    int64_t columns = input == WEFT_A ? 1 : blocking->boxes[WEFT_N].volume;
    return weft_strips_size(blocking, weft_count_rows(blocking, 0) * columns,
                            blocking->boxes[WEFT_K].volume * blocking->kernels->lanes *
                                blocking->problem->element);
}

void weft_lanes_count_packing(const weft_blocking *blocking, int input, double times,
                              weft_work *work)
{
    double columns = input == WEFT_A ? 1 : (double)blocking->problem->size[WEFT_N];
    weft_count_packed_rows(blocking, input, times * columns, work);
}

const weft_block_form weft_lanes_form = {.microtile = WEFT_FORM_LANES,
                                         .along = "the batch",
                                         .b_has_rows = true,
                                         .build = weft_lanes_build,
                                         .packed_size = weft_lanes_packed_size,
                                         .count_packing = weft_lanes_count_packing};
