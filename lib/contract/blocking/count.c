#include "contract/blocking/count.h"

#include "base/arithmetic.h"
#include "contract/blocking/boxes.h"
#include "contract/blocking/microtiles.h"
#include "contract/blocking/rows.h"
#include "contract/blocking/walk.h"
#include "contract/counts.h"

#include <math.h>

static double size_of(const weft_blocking *blocking, int group)
{
    return (double)blocking->problem->size[group];
}

static double boxes_of(const weft_blocking *blocking, int group)
{
    return (double)blocking->boxes[group].count;
}

/* The rows of the microtiles, in all of M. */
static double rows_of(const weft_blocking *blocking)
{
    return blocking->form->single_rows ? size_of(blocking, WEFT_M) : weft_count_vectors(blocking);
}

/* Each box of the sum writes C once. */
static void count_stores(const weft_blocking *blocking, weft_work *work)
{
    const weft_nest *rows = &blocking->problem->groups[WEFT_M];
    double times =
        size_of(blocking, WEFT_N) * size_of(blocking, WEFT_Z) * boxes_of(blocking, WEFT_K);
    double vectors = rows_of(blocking) * times;
    if (blocking->form->single_rows) {
        work->lane_sum += vectors;
        return;
    }
    int lanes = blocking->kernels->lanes;
    int64_t run = weft_output_fiber(rows);
    int64_t fiber = blocking->padded ? rows->loops[0].extent : blocking->problem->size[WEFT_M];
    double scattered = run == 1 && fiber > 1 ? 1 : weft_straddling(blocking, run);
    work->store += vectors;
    double pieces = scattered * size_of(blocking, WEFT_M) * times / (double)(run & -run);
    work->scattered_piece += pieces;
    /* The stores of a microtile continue C's run only along its rows, or along its columns. */
    const weft_loop *column = blocking->problem->groups[WEFT_N].loops, *apart = rows->loops;
    while (apart < rows->loops + rows->depth && apart->stride[WEFT_C] < run)
        apart++;
    int64_t element = blocking->problem->element;
    if (run * element < WEFT_LINE && apart < rows->loops + rows->depth)
        weft_count_stores_apart(fmax(pieces, vectors) / (column->stride[WEFT_C] == run
                                                             ? fmin((double)column->extent, 4)
                                                             : 1),
                                apart->stride[WEFT_C] * element, apart->extent, work);
    if (fiber & (lanes - 1))
        work->partial_store += size_of(blocking, WEFT_M) / (double)fiber * times;
}

/* How often all of an input is packed or fetched. */
static double passes_over(const weft_blocking *blocking, int input)
{
    if (input == WEFT_A)
        return boxes_of(blocking, WEFT_M) * boxes_of(blocking, WEFT_K) == 1 &&
                       blocking->boxes[WEFT_Z].volume == 1
                   ? 1
                   : boxes_of(blocking, WEFT_N);
    if (blocking->form->b_has_rows ||
        (boxes_of(blocking, WEFT_K) == 1 && blocking->boxes[WEFT_Z].volume == 1))
        return 1;
    return ceil(boxes_of(blocking, WEFT_M) / (double)weft_walk_together(blocking));
}

/* An A that has no whole vectors is packed whatever the solver asks for. */
static bool is_packed(const weft_blocking *blocking, int input)
{
    weft_work packing = {0};
    blocking->form->count_packing(blocking, input, 1, &packing);
    return packing.packed_vector + packing.transposed_vector + packing.packed_piece > 0;
}

static void count_packing(const weft_blocking *blocking, int input, weft_work *work)
{
    double passes = passes_over(blocking, input), bytes = blocking->problem->bytes[input] * passes;
    int group = input == WEFT_A || blocking->form->b_has_rows ? WEFT_M : WEFT_N;
    double term = (double)(blocking->boxes[group].volume * blocking->problem->element);
    blocking->form->count_packing(blocking, input, passes, work);
    work->packed_term += bytes / term;
    if (term * (double)blocking->boxes[WEFT_K].volume > blocking->machine->l1)
        work->packed_line += bytes / WEFT_LINE;
}

/* The loads that miss the first-level cache, and the terms that are far apart. */
static void count_loads(const weft_blocking *blocking, const bool *packed, double microtiles,
                        weft_work *work)
{
    const weft_problem *problem = blocking->problem;
    const weft_boxes *boxes = blocking->boxes;
    double depth = (double)(boxes[WEFT_K].volume * problem->element), cache = blocking->machine->l1;
    double width = weft_microtile_width(blocking),
           bands = ceil((double)boxes[WEFT_N].volume / width);
    double a_passes = depth * (double)boxes[WEFT_M].volume > cache / 2 ? bands : 1;
    double b_passes = depth * width > cache / 2
                          ? ceil((double)weft_count_rows(blocking, 0) / blocking->microtile_rows)
                          : 1;
    if (!blocking->form->b_has_rows)
        b_passes *= boxes_of(blocking, WEFT_M);
    work->l2_line += (blocking->problem->bytes[WEFT_A] * a_passes * boxes_of(blocking, WEFT_N) +
                      blocking->problem->bytes[WEFT_B] * b_passes) /
                     WEFT_LINE;

    const weft_nest *sum = &problem->groups[WEFT_K];
    double terms = microtiles * size_of(blocking, WEFT_K) / boxes_of(blocking, WEFT_K);
    int64_t stretch =
        blocking->stretch * (blocking->form->single_rows ? blocking->kernels->lanes : 1);
    for (int input = WEFT_A; input <= WEFT_B && sum->depth > 0; input++) {
        if (packed[input])
            continue;
        stretch = weft_min(stretch, boxes[WEFT_K].extent[0]);
        weft_count_terms_in_place(problem, input, terms, boxes[WEFT_K].extent[0], work);
    }
    work->stretch += terms / (double)weft_min(stretch, boxes[WEFT_K].volume);
}

bool weft_count_microtiles(weft_blocking *blocking, double bound, weft_work *work)
{
    const weft_problem *problem = blocking->problem;
    int parts = weft_parts_of(problem);
    double sums = rows_of(blocking) * size_of(blocking, WEFT_N) * size_of(blocking, WEFT_Z);
    double terms = size_of(blocking, WEFT_K);
    if (blocking->form->single_rows) {
        int64_t fiber = blocking->pack[WEFT_A] && blocking->pack[WEFT_B]
                            ? blocking->boxes[WEFT_K].volume
                            : blocking->boxes[WEFT_K].extent[0];
        terms *= (double)weft_divide_up(fiber, blocking->kernels->lanes) / (double)fiber;
    }
    work->join += sums * (parts - 1) * boxes_of(blocking, WEFT_K);
    work->setup += 1;

    /* No microtile is faster than the largest. */
    weft_work least = *work;
    least.arithmetic += sums * terms * parts * weft_term_cycles(24, 10, 1) / 24;
    blocking->form->count_packing(blocking, WEFT_A, 1, &least);
    if (weft_work_time(blocking->machine, &least) > bound) {
        *work = least;
        return false;
    }

    weft_blocking_shape(blocking);
    weft_microtile_work block = weft_microtiles_of_block(blocking);
    double blocks =
        sums / (double)weft_count_rows(blocking, 0) / (double)blocking->boxes[WEFT_N].volume;
    if (boxes_of(blocking, WEFT_M) > 1 && !blocking->form->single_rows && !blocking->padded)
        blocks *= (double)(weft_count_rows(blocking, 0) * blocking->kernels->lanes) /
                  (double)blocking->boxes[WEFT_M].volume;
    double microtiles = blocks * block.microtiles * boxes_of(blocking, WEFT_K);
    work->arithmetic += blocks * block.term_cycles * terms;
    work->microtile += microtiles;
    const bool packed[2] = {is_packed(blocking, WEFT_A), is_packed(blocking, WEFT_B)};
    count_loads(blocking, packed, microtiles, work);
    for (int input = WEFT_A; input <= WEFT_B; input++)
        if (packed[input])
            count_packing(blocking, input, work);
    return true;
}

/* The first pass finds an operand wherever all operands fit. The others come `reach` bytes later.
 */
static void count_passes(const weft_blocking *blocking, int operand, double passes, double reach,
                         weft_direction direction, weft_work *work)
{
    if (weft_problem_bytes(blocking->problem) <= blocking->machine->l1)
        return;
    weft_traffic traffic = {.bytes = blocking->problem->bytes[operand],
                            .reach = weft_problem_bytes(blocking->problem),
                            .direction = direction,
                            .prefetched = blocking->prefetch[operand]};
    traffic.run = (double)weft_block_run(blocking, operand, &traffic.gaps);
    weft_count_traffic(blocking->machine, traffic, work);
    traffic.bytes *= passes - 1;
    traffic.reach = reach;
    if (passes > 1)
        weft_count_traffic(blocking->machine, traffic, work);
}

void weft_count_blocks(const weft_blocking *blocking, weft_work *work)
{
    const weft_boxes *boxes = blocking->boxes;
    double m_boxes = boxes_of(blocking, WEFT_M), n_boxes = boxes_of(blocking, WEFT_N);
    double blocks = m_boxes * n_boxes * boxes_of(blocking, WEFT_K);
    work->block += blocks * boxes_of(blocking, WEFT_Z);
    work->batch_item += blocks * size_of(blocking, WEFT_Z);
    for (int group = 0; group < WEFT_GROUPS; group++)
        work->table_entry += (double)boxes[group].volume * (boxes[group].count > 1 ? 2 : 1);

    double share = 1 / boxes_of(blocking, WEFT_Z) / (double)blocking->chunks;
    double a = blocking->problem->bytes[WEFT_A] * share,
           b = blocking->problem->bytes[WEFT_B] * share / n_boxes;
    double c = blocking->problem->bytes[WEFT_C] / boxes_of(blocking, WEFT_Z) / n_boxes;
    double b_passes = passes_over(blocking, WEFT_B);
    count_passes(blocking, WEFT_A, passes_over(blocking, WEFT_A), a + b + c, WEFT_READ, work);
    count_passes(blocking, WEFT_B, b_passes, b + (a + c) / b_passes, WEFT_READ, work);
    /* A block of A that is prefetched beside the one before may not find room in the core. */
    double a_box = (double)(boxes[WEFT_M].volume * boxes[WEFT_K].volume * boxes[WEFT_Z].volume *
                            blocking->problem->element);
    if (blocking->prefetch[WEFT_A])
        work->spilled_line += weft_share_beyond_l2(blocking->machine, 3 * a_box) *
                              passes_over(blocking, WEFT_A) * blocking->problem->bytes[WEFT_A] /
                              WEFT_LINE;
    /* A box of B that stays for many blocks is still read by each, from wherever it fits. */
    double b_box = b / boxes_of(blocking, WEFT_K) * (double)blocking->chunks;
    if (!blocking->form->b_has_rows && m_boxes > 1)
        weft_count_traffic(blocking->machine,
                           (weft_traffic){.bytes = blocking->problem->bytes[WEFT_B] * (m_boxes - 1),
                                          .run = b_box,
                                          .reach = 2 * b_box},
                           work);
}

void weft_count_output(const weft_blocking *blocking, weft_work *work)
{
    const weft_boxes *boxes = blocking->boxes;
    double rows = fmin((double)(weft_walk_together(blocking) * boxes[WEFT_M].volume),
                       size_of(blocking, WEFT_M));
    double columns = (double)boxes[WEFT_N].volume, depth = (double)boxes[WEFT_K].volume;
    double reach = (rows * columns + (rows + columns) * depth) *
                   (double)(boxes[WEFT_Z].volume * blocking->problem->element);
    count_passes(blocking, WEFT_C, boxes_of(blocking, WEFT_K), reach,
                 blocking->stream ? WEFT_STREAM : WEFT_WRITE, work);
}

void weft_blocking_count(weft_candidate *candidate, double bound, weft_work *work)
{
    weft_blocking *blocking = weft_state_of(candidate);
    count_stores(blocking, work);
    if (blocking->redirected) {
        work->gathering += 1;
        work->gathered_element +=
            (double)blocking->chunks * blocking->problem->bytes[WEFT_C] / WEFT_LINE +
            size_of(blocking, WEFT_M) * size_of(blocking, WEFT_N) * size_of(blocking, WEFT_Z);
    }
    if (!weft_count_microtiles(blocking, bound, work))
        return;
    weft_count_blocks(blocking, work);
    weft_count_output(blocking, work);
}
