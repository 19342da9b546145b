#include "contract/tiling.h"

#include "base/arithmetic.h"
#include "contract/boxes.h"
#include "contract/cost.h"

#include <math.h>

int64_t weft_count_rows(const weft_schedule *schedule, uint64_t short_modes)
{
    int64_t volume = weft_box_volume(schedule, WEFT_M, short_modes);
    if (schedule->form == WEFT_FORM_DOT)
        return volume;
    if (!schedule->padded)
        return weft_divide_up(volume, schedule->kernels->lanes);
    int64_t fiber = weft_box_extent(schedule, WEFT_M, short_modes, 0);
    return weft_divide_up(volume, fiber) * weft_divide_up(fiber, schedule->kernels->lanes);
}

/* Tiles differ in height by at most one, since a low one would run slowly. But some must keep their
 * height, to fill lines of C or to read the streams that the dot form lays out for them. */
weft_heights weft_cut_rows(const weft_schedule *schedule, int64_t rows)
{
    int height = schedule->tile_rows, count = (int)rows;
    bool fills = schedule->stream && !schedule->staged &&
                 schedule->kernels->lanes * schedule->problem.element < WEFT_LINE;
    if (fills || schedule->form == WEFT_FORM_DOT)
        return (weft_heights){height, count % height, count - count % height};
    int tiles = (int)weft_divide_up(count, height), tall = (int)weft_divide_up(count, tiles);
    return (weft_heights){tall, tall - 1, (int64_t)(count - tiles * (tall - 1)) * tall};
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

/* Of `count` bands of `width` columns. */
static double band_cycles(const weft_schedule *schedule, int64_t rows, double count, int width)
{
    int parts = weft_parts_of(&schedule->problem);
    double depth = (double)schedule->boxes[WEFT_K].volume;
    weft_heights heights = weft_cut_rows(schedule, rows);
    double cycles =
        (double)heights.edge / heights.tall *
        (depth * weft_tile_cycles(schedule->form, parts, heights.tall, width) + WEFT_TILE_CYCLES);
    if (heights.edge < rows)
        cycles += (double)(rows - heights.edge) / heights.rest *
                  (depth * weft_tile_cycles(schedule->form, parts, heights.rest, width) +
                   WEFT_TILE_CYCLES);
    return cycles * count;
}

static double block_cycles(const weft_schedule *schedule, int64_t rows)
{
    int columns = (int)schedule->boxes[WEFT_N].volume, panel = schedule->kernels->panel;
    double cycles = 0;
    if (schedule->panels) {
        int count = columns / panel;
        /* The inner loop of a panel keeps all its offsets in registers, and prefetches. */
        cycles = 0.9 * band_cycles(schedule, rows, count, panel);
        if ((columns %= panel) == 0)
            return cycles;
    }
    int width = (int)weft_divide_up(columns, weft_divide_up(columns, schedule->tile_columns));
    return cycles + band_cycles(schedule, rows, (double)columns / width, width);
}

/* Panels are packed with vectors along N. That must be as quick as packing along the sum, or else
 * not matter. */
static bool may_have_panels(const weft_schedule *schedule)
{
    enum { MANY_USES = 512 };
    const weft_problem *problem = &schedule->problem;
    int panel = schedule->kernels->panel;
    return schedule->form == WEFT_FORM_OUTER && schedule->pack[WEFT_B] && panel > 0 &&
           schedule->boxes[WEFT_N].volume >= panel &&
           (problem->size[WEFT_M] >= MANY_USES ||
            weft_unit_mode(&problem->groups[WEFT_N], WEFT_B) <= 0 ||
            schedule->boxes[WEFT_N].extent[0] % schedule->kernels->lanes == 0);
}

/* Long stretches cost fewer instructions, but prefetch less evenly: a burst of more than a few
 * lines stalls the arithmetic, and even a line per term does if it goes on. A deep tile is cut
 * anyway if it has to spread out the lines of C, or those of a late block. */
static int64_t choose_stretch(const weft_schedule *schedule)
{
    enum { BURST_LINES = 6, PACED_LINES = 24, SHORTEST = 4, LONGEST = 1024, DEEP = 96 };
    const weft_boxes *boxes = schedule->boxes;
    double lanes = schedule->kernels->lanes, vectors = 0;
    double tile = schedule->tile_rows * weft_tile_width(schedule);
    /* Vectors of input that come from memory, per product of two vectors. */
    if (schedule->prefetch[WEFT_A])
        vectors += 1.0 / (double)boxes[WEFT_N].volume;
    if (schedule->prefetch[WEFT_B])
        vectors +=
            schedule->form == WEFT_FORM_LANES ? 1 : 1.0 / (double)schedule->problem.size[WEFT_M];
    double lines = vectors * tile * lanes * (double)schedule->problem.element / WEFT_LINE;
    int64_t longest = schedule->late ? DEEP : LONGEST;
    if (schedule->prefetch[WEFT_C] && !schedule->stream && !schedule->staged) {
        lines += tile / (double)boxes[WEFT_K].volume;
        longest = DEEP;
    }
    bool paced = tile * weft_parts_of(&schedule->problem) >= WEFT_PACED_SUMS;
    double most = paced ? PACED_LINES : BURST_LINES;
    double length = lines * (double)longest <= most ? (double)longest : most / lines;
    if (paced && lines > 1)
        length = fmin(length, BURST_LINES / (lines - 1));
    return weft_max((int64_t)length, SHORTEST);
}

/* Gives the schedule the widest tile of a height. */
static void set_tile(weft_schedule *schedule, int height, bool panels, bool may_stream)
{
    int parts = weft_parts_of(&schedule->problem);
    int width = (int)weft_min(WEFT_TILE_COLUMNS, schedule->boxes[WEFT_N].volume);
    while (!WEFT_TILE_EXISTS(schedule->form, schedule->kernels->registers, parts, height, width))
        width--;
    schedule->tile_rows = height;
    schedule->tile_columns = width;
    schedule->panels = panels;
    schedule->stream = may_stream && (schedule->staged || fills_lines(schedule, height));
}

void weft_choose_tile(weft_schedule *schedule, bool large_output)
{
    bool may_stream = large_output && schedule->form != WEFT_FORM_DOT && schedule->chunks == 1 &&
                      (schedule->staged || schedule->boxes[WEFT_K].count == 1);
    int64_t rows = weft_count_rows(schedule, 0);
    int best_height = 1;
    bool best_panels = false;
    double best = INFINITY;
    int most_panels = may_have_panels(schedule);
    for (int panels = 0; panels <= most_panels && rows + most_panels > 1; panels++)
        for (int height = (int)weft_min(panels ? WEFT_PANEL_ROWS : WEFT_TILE_ROWS, rows);
             height > 0; height--) {
            set_tile(schedule, height, panels, may_stream);
            /* Reading C before writing it costs about as much as a fifth more arithmetic. */
            double cycles = block_cycles(schedule, rows) * (schedule->stream ? 0.8 : 1);
            if (cycles < best) {
                best = cycles;
                best_height = height;
                best_panels = panels;
            }
        }
    set_tile(schedule, best_height, best_panels, may_stream);
    schedule->stretch = choose_stretch(schedule);
}
