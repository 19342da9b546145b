#include "contract/tiling.h"

#include "base/arithmetic.h"
#include "contract/boxes.h"
#include "contract/cost.h"

int64_t weft_count_rows(const weft_schedule *schedule, uint64_t short_modes)
{
    int64_t volume = weft_box_volume(schedule, WEFT_M, short_modes);
    if (schedule->form == WEFT_FORM_DOT)
        return volume;
    if (!schedule->padded)
        return weft_divide_up(volume, schedule->kernels->lanes);
    int64_t fiber = weft_box_extent(schedule, WEFT_M, short_modes, 0);
    return volume / fiber * weft_divide_up(fiber, schedule->kernels->lanes);
}

/* Streaming stores are slow unless they fill each line at once, and must be aligned. So a tile must
 * either cover whole lines in each column, or cover whole fibers that follow each other in C. */
static bool fills_lines(const weft_schedule *schedule, int tile_rows)
{
    const weft_problem *problem = &schedule->problem;
    const weft_nest *rows = &problem->groups[WEFT_M], *columns = &problem->groups[WEFT_N];
    int64_t vector = schedule->kernels->lanes * problem->element;
    int64_t fiber = 1, whole = 1;
    for (int mode = 0; mode < rows->depth && rows->loops[mode].stride[WEFT_C] == fiber; mode++) {
        whole = fiber * rows->loops[mode].extent;
        fiber *= schedule->boxes[WEFT_M].extent[mode];
        if (fiber < whole)
            break;
    }
    bool continued = fiber * problem->element == tile_rows * vector &&
                     (columns->depth == 0 || columns->loops[0].stride[WEFT_C] == fiber);
    int64_t alignment = continued ? vector : WEFT_LINE;
    int64_t bytes = (fiber | whole) * problem->element | tile_rows * vector;
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; mode < problem->groups[group].depth; mode++) {
            int64_t stride = problem->groups[group].loops[mode].stride[WEFT_C];
            bytes |= stride >= whole ? stride * problem->element : 0;
        }
    return bytes % alignment == 0;
}

static double block_cycles(const weft_schedule *schedule, int rows, int columns, int tile_rows,
                           int tile_columns)
{
    int parts = weft_parts_of(&schedule->problem);
    int panels = (columns + tile_columns - 1) / tile_columns;
    int width = (columns + panels - 1) / panels, whole = rows / tile_rows, rest = rows % tile_rows;
    double cycles = whole * weft_tile_cycles(schedule->form, parts, tile_rows, width);
    if (rest)
        cycles += weft_tile_cycles(schedule->form, parts, rest, width);
    cycles =
        cycles * (double)schedule->boxes[WEFT_K].volume + (whole + (rest > 0)) * WEFT_TILE_CYCLES;
    return cycles * columns / width;
}

/* Long stretches cost fewer instructions, but a burst of more than a few prefetches fills the
 * core's miss buffers and stalls the arithmetic. */
static int64_t choose_stretch(const weft_schedule *schedule)
{
    enum { BURST_LINES = 6, SHORTEST = 4, LONGEST = 1024 };
    const weft_boxes *boxes = schedule->boxes;
    double lanes = schedule->kernels->lanes, vectors = 0;
    double tile = schedule->tile_rows * schedule->tile_columns;
    /* Vectors of input that come from memory, per product of two vectors. */
    if (schedule->prefetch[WEFT_A])
        vectors += 1.0 / (double)boxes[WEFT_N].volume;
    if (schedule->prefetch[WEFT_B])
        vectors +=
            schedule->form == WEFT_FORM_LANES ? 1 : 1.0 / (double)schedule->problem.size[WEFT_M];
    double lines = vectors * tile * lanes * (double)schedule->problem.element / WEFT_LINE;
    return lines * LONGEST <= BURST_LINES ? LONGEST
                                          : weft_max((int64_t)(BURST_LINES / lines), SHORTEST);
}

void weft_choose_tile(weft_schedule *schedule, bool large_output)
{
    int parts = weft_parts_of(&schedule->problem);
    int rows = (int)weft_count_rows(schedule, 0), columns = (int)schedule->boxes[WEFT_N].volume;
    bool may_stream = large_output && schedule->form != WEFT_FORM_DOT && schedule->chunks == 1 &&
                      schedule->boxes[WEFT_K].count == 1;
    double best = 0;
    for (int height = 1; height <= WEFT_TILE_ROWS && height <= rows; height++) {
        int width = (int)weft_min(WEFT_TILE_COLUMNS, columns);
        while (
            !WEFT_TILE_EXISTS(schedule->form, schedule->kernels->registers, parts, height, width))
            width--;
        bool stream = may_stream && fills_lines(schedule, height);
        /* Reading C before writing it costs about as much as a fifth more arithmetic. */
        double cycles = block_cycles(schedule, rows, columns, height, width) * (stream ? 0.8 : 1);
        if (height == 1 || cycles < best) {
            best = cycles;
            schedule->tile_rows = height;
            schedule->tile_columns = width;
            schedule->stream = stream;
        }
    }
    schedule->stretch = choose_stretch(schedule);
}
