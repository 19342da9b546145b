#include "contract/blocking/microtiles.h"

#include "base/arithmetic.h"
#include "contract/blocking/boxes.h"
#include "contract/counts.h"

#include <math.h>

int64_t weft_count_rows(const weft_blocking *blocking, uint64_t short_modes)
{
    int64_t volume = weft_box_volume(blocking, WEFT_M, short_modes);
    if (blocking->form->single_rows)
        return volume;
    if (!blocking->padded)
        return weft_divide_up(volume, blocking->kernels->lanes);
    int64_t fiber = weft_box_extent(blocking, WEFT_M, short_modes, 0);
    return weft_divide_up(volume, fiber) * weft_divide_up(fiber, blocking->kernels->lanes);
}

/* Microtiles differ in height by at most one, since a low one would run slowly. But some must keep
 * their height, to fill lines of C or to read the streams that single rows are laid out in. */
weft_heights weft_cut_rows(const weft_blocking *blocking, int64_t rows)
{
    int height = blocking->microtile_rows, count = (int)rows;
    bool fills =
        blocking->stream && blocking->kernels->lanes * blocking->problem->element < WEFT_LINE;
    if (fills || blocking->form->single_rows)
        return (weft_heights){height, count % height, count - count % height};
    int microtiles = (int)weft_divide_up(count, height),
        tall = (int)weft_divide_up(count, microtiles);
    return (weft_heights){tall, tall - 1, (int64_t)(count - microtiles * (tall - 1)) * tall};
}

/* Streaming stores are slow unless they fill each line at once, and must be aligned. So a microtile
 * must either cover whole lines in each column, or cover whole fibers that follow each other in C.
 */
static bool fills_lines(const weft_blocking *blocking, int microtile_rows)
{
    const weft_problem *problem = blocking->problem;
    const weft_nest *rows = &problem->groups[WEFT_M], *columns = &problem->groups[WEFT_N];
    int64_t vector = blocking->kernels->lanes * problem->element;
    int64_t fiber = 1, whole = 1;
    for (int mode = 0; mode < rows->depth && rows->loops[mode].stride[WEFT_C] == fiber; mode++) {
        whole = fiber * rows->loops[mode].extent;
        fiber *= blocking->boxes[WEFT_M].extent[mode];
        if (fiber < whole)
            break;
    }
    bool continued = fiber * problem->element == microtile_rows * vector &&
                     (columns->depth == 0 || columns->loops[0].stride[WEFT_C] == fiber);
    int64_t alignment = continued ? vector : WEFT_LINE;
    int64_t bytes = (fiber | whole) * problem->element | microtile_rows * vector;
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; mode < problem->groups[group].depth; mode++) {
            int64_t stride = problem->groups[group].loops[mode].stride[WEFT_C];
            bytes |= stride >= whole ? stride * problem->element : 0;
        }
    return bytes % alignment == 0;
}

static void add_microtiles(const weft_blocking *blocking, double count, int height, int width,
                           weft_microtile_work *work)
{
    int columns = width * weft_parts_of(blocking->problem), products = height * columns;
    int loads = height + (blocking->form->b_has_rows ? products : columns);
    work->microtiles += count;
    work->term_cycles += count * weft_term_cycles(products, loads, 1);
}

/* Adds `count` bands of `width` columns. */
static void add_bands(const weft_blocking *blocking, int64_t rows, double count, int width,
                      weft_microtile_work *work)
{
    weft_heights heights = weft_cut_rows(blocking, rows);
    add_microtiles(blocking, count * (double)heights.edge / heights.tall, heights.tall, width,
                   work);
    if (heights.edge < rows)
        add_microtiles(blocking, count * (double)(rows - heights.edge) / heights.rest, heights.rest,
                       width, work);
}

static weft_microtile_work microtiles_of(const weft_blocking *blocking, int64_t rows)
{
    int columns = (int)blocking->boxes[WEFT_N].volume, panel = blocking->kernels->panel;
    weft_microtile_work work = {0, 0};
    if (blocking->panels) {
        int count = columns / panel;
        add_bands(blocking, rows, count, panel, &work);
        /* The inner loop of a panel keeps all its offsets in registers, and prefetches. */
        work.term_cycles *= 0.95;
        if ((columns %= panel) == 0)
            return work;
    }
    int width = (int)weft_divide_up(columns, weft_divide_up(columns, blocking->microtile_columns));
    add_bands(blocking, rows, (double)columns / width, width, &work);
    return work;
}

weft_microtile_work weft_microtiles_of_block(const weft_blocking *blocking)
{
    return microtiles_of(blocking, weft_count_rows(blocking, 0));
}

static double block_cycles(const weft_blocking *blocking, int64_t rows)
{
    weft_microtile_work work = microtiles_of(blocking, rows);
    return work.term_cycles * (double)blocking->boxes[WEFT_K].volume +
           work.microtiles * blocking->machine->microtile;
}

/* Panels are packed with vectors along N. That must be as quick as packing along the sum, or else
 * not matter. */
static bool may_have_panels(const weft_blocking *blocking)
{
    enum { MANY_USES = 512 };
    const weft_problem *problem = blocking->problem;
    int panel = blocking->kernels->panel;
    return blocking->form->has_panels && blocking->pack[WEFT_B] && panel > 0 &&
           blocking->boxes[WEFT_N].volume >= panel &&
           (problem->size[WEFT_M] >= MANY_USES ||
            weft_unit_mode(&problem->groups[WEFT_N], WEFT_B) <= 0 ||
            blocking->boxes[WEFT_N].extent[0] % blocking->kernels->lanes == 0);
}

/* Long stretches cost fewer instructions, but prefetch less evenly: a burst of more than a few
 * lines stalls the arithmetic, and even a line per term does if it goes on. A deep microtile is cut
 * anyway if it has to spread out the lines of C, or those that a long block asks for late. */
static int64_t choose_stretch(const weft_blocking *blocking)
{
    enum { BURST_LINES = 6, PACED_LINES = 24, SHORTEST = 4, LONGEST = 1024, DEEP = 96 };
    const weft_boxes *boxes = blocking->boxes;
    double lanes = blocking->kernels->lanes, vectors = 0;
    double microtile = blocking->microtile_rows * weft_microtile_width(blocking);
    /* Vectors of input that come from memory, per product of two vectors. */
    if (blocking->prefetch[WEFT_A])
        vectors += 1.0 / (double)boxes[WEFT_N].volume;
    if (blocking->prefetch[WEFT_B])
        vectors += blocking->form->b_has_rows ? 1 : 1.0 / (double)blocking->problem->size[WEFT_M];
    double lines = vectors * microtile * lanes * (double)blocking->problem->element / WEFT_LINE;
    int64_t longest = blocking->prefetch_late ? DEEP : LONGEST;
    if (blocking->prefetch[WEFT_C] && !blocking->stream) {
        lines += microtile / (double)boxes[WEFT_K].volume;
        longest = DEEP;
    }
    bool paced = microtile * weft_parts_of(blocking->problem) >= WEFT_PACED_SUMS;
    double most = paced ? PACED_LINES : BURST_LINES;
    double length = lines * (double)longest <= most ? (double)longest : most / lines;
    if (paced && lines > 1)
        length = fmin(length, BURST_LINES / (lines - 1));
    return weft_max((int64_t)length, SHORTEST);
}

/* Gives the blocking the widest microtile of a height. */
static void set_microtile(weft_blocking *blocking, int height, bool panels, bool may_stream)
{
    int parts = weft_parts_of(blocking->problem);
    int width = (int)weft_min(WEFT_MICROTILE_COLUMNS, blocking->boxes[WEFT_N].volume);
    while (!WEFT_MICROTILE_EXISTS(blocking->form->microtile, blocking->kernels->registers, parts,
                                  height, width))
        width--;
    blocking->microtile_rows = height;
    blocking->microtile_columns = width;
    blocking->panels = panels;
    blocking->stream = may_stream && fills_lines(blocking, height);
}

void weft_choose_microtile(weft_blocking *blocking, bool large_output)
{
    bool may_stream = large_output && !blocking->redirected && blocking->boxes[WEFT_K].count == 1;
    int64_t rows = weft_count_rows(blocking, 0);
    int best_height = 1;
    bool best_panels = false;
    double best = INFINITY;
    int most_panels = may_have_panels(blocking);
    for (int panels = 0; panels <= most_panels && rows + most_panels > 1; panels++)
        for (int height = (int)weft_min(panels ? WEFT_PANEL_ROWS : WEFT_MICROTILE_ROWS, rows);
             height > 0; height--) {
            set_microtile(blocking, height, panels, may_stream);
            /* Reading C before writing it costs about as much as a fifth more arithmetic. */
            double cycles = block_cycles(blocking, rows) * (blocking->stream ? 0.8 : 1);
            if (cycles < best) {
                best = cycles;
                best_height = height;
                best_panels = panels;
            }
        }
    set_microtile(blocking, best_height, best_panels, may_stream);
    blocking->stretch = choose_stretch(blocking);
}
