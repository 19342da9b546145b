/* Vectors run along the sum. This needs no transposition when the inputs are contiguous there, as
 * in an inner product or ttv along the fastest mode, and wastes no lanes on a tiny output. */
#include "base/arithmetic.h"
#include "contract/blocking/boxes.h"
#include "contract/blocking/builder.h"
#include "contract/blocking/rows.h"
#include "contract/blocking/sum.h"

/* A deep box makes it rare to add up the lanes of a sum and store it. But a single column is worth
 * keeping in the first-level cache, if several rows use it. It is twice as deep if it is packed,
 * since its own runs then take depth from those of A. */
enum { DEPTH_BYTES = 32 << 10, COLUMN_BYTES = 8 << 10, MOST_ENTRIES = 2048, LEAST_ROWS = 4 };

/* The columns of the widest microtile, and the shortest run that the hardware follows well. */
enum { BAND = 4, STREAM_BYTES = 2048 };

static void build_rows(weft_builder *b)
{
    weft_tables *tables = b->tables;
    const int64_t *in_a = weft_place_by_sum(b, WEFT_A, WEFT_M);
    const int64_t *in_c = weft_list_offsets(b, WEFT_M, WEFT_C);
    int64_t count = weft_box_volume(b->blocking, WEFT_M, b->shape->short_modes[WEFT_M]);
    weft_row *rows = weft_builder_take(b, count, sizeof *rows);
    /* The rows of a microtile come from far apart, so that each continues a long stream. */
    int64_t height = b->blocking->microtile_rows, microtiles = count / height;
    for (int64_t row = 0, i = 0; row <= height; row++)
        for (int64_t microtile = 0; i < count && (microtile < microtiles || row == height);
             microtile++, i++)
            rows[row < height ? microtile * height + row : i] = (weft_row){
                in_a ? in_a[i] : i * tables->packing[WEFT_A].column_step, 0, in_c[i], 1, false};
    tables->block.rows = rows;
    tables->block.row_count = count;
    tables->block.regular = false;
}

static void build(weft_builder *b)
{
    build_rows(b);
    const int64_t *in_b = weft_place_by_sum(b, WEFT_B, WEFT_N);
    weft_build_columns(b, in_b, in_b ? 0 : b->tables->packing[WEFT_B].column_step, 1);
    /* The lanes each sum their own terms, so a cut must not move any term to another lane: it falls
     * at a whole vector. */
    weft_build_stretches(b, (int64_t[]){b->element, b->element}, b->lanes * b->blocking->stretch,
                         b->lanes);
}

static size_t packed_size(const weft_blocking *blocking, int input)
{
    int64_t strips = blocking->boxes[input == WEFT_A ? WEFT_M : WEFT_N].volume;
    return weft_strips_size(blocking, blocking->pack[input] ? strips : 0,
                            blocking->boxes[WEFT_K].volume * blocking->problem->element);
}

static void count_packing(const weft_blocking *blocking, int input, double times, weft_work *work)
{
    const weft_nest *sum = &blocking->problem->groups[WEFT_K];
    int lanes = blocking->kernels->lanes;
    double vectors =
        times * blocking->problem->bytes[input] / (double)(blocking->problem->element * lanes);
    if (blocking->pack[input])
        weft_count_packed_vectors(blocking, input, sum->depth > 0 ? sum->loops : NULL, vectors,
                                  weft_broken_share(sum, lanes), work);
}

static const weft_block_form form = {.microtile = WEFT_FORM_DOT,
                                     .along = "k",
                                     .single_rows = true,
                                     .build = build,
                                     .packed_size = packed_size,
                                     .count_packing = count_packing};

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    /* With more columns, the outer form loads less and needs no sums across lanes. */
    enum { MOST_COLUMNS = 64 };
    /* A short sum that is one run in both inputs needs no tables. */
    enum { SHORT_BYTES = 2048 };
    const int64_t *size = problem->size;
    const weft_nest *sum = &problem->groups[WEFT_K];
    bool is_plain = sum->depth == 1 && sum->loops[0].stride[WEFT_A] == 1 &&
                    sum->loops[0].stride[WEFT_B] == 1 &&
                    size[WEFT_K] * problem->element < SHORT_BYTES && size[WEFT_N] < BAND;
    return forced || (size[WEFT_K] >= 2 * (int64_t)kernels->lanes && size[WEFT_M] >= size[WEFT_N] &&
                      size[WEFT_N] <= MOST_COLUMNS && !is_plain);
}

/* Both inputs are packed if the fibers of the sum are too short to fill vectors. */
static bool is_in_place(const weft_blocking *blocking, int input)
{
    const weft_nest *sum = &blocking->problem->groups[WEFT_K];
    return sum->depth > 0 && sum->loops[0].stride[input] == 1 &&
           (sum->depth == 1 || sum->loops[0].extent >= 4 * (int64_t)blocking->kernels->lanes);
}

/* Whether a microtile's fibers of an input are parts of long runs. The hardware then fetches them
 * faster by itself than a list of the next block's lines can. */
static bool has_long_runs(const weft_blocking *blocking, int input)
{
    const weft_problem *problem = blocking->problem;
    const weft_nest *fibers = &problem->groups[input == WEFT_A ? WEFT_M : WEFT_N];
    int64_t run = blocking->boxes[WEFT_K].extent[0];
    if (fibers->depth > 0 && run == problem->size[WEFT_K] &&
        weft_magnitude(fibers->loops[0].stride[input]) <= 2 * run)
        run *= fibers->loops[0].extent;
    return !blocking->pack[input] && run * problem->element >= STREAM_BYTES;
}

static void propose(weft_candidate *candidate)
{
    weft_problem *problem = &candidate->problem;
    weft_blocking *blocking = weft_blocking_begin(candidate, &form);
    bool follow_a = weft_unit_mode(&problem->groups[WEFT_K], WEFT_A) >= 0;
    weft_problem_order(problem, WEFT_K, follow_a ? WEFT_A : WEFT_B);
    int64_t bytes = problem->size[WEFT_N] > 1        ? DEPTH_BYTES
                    : !is_in_place(blocking, WEFT_B) ? 2 * COLUMN_BYTES
                    : problem->size[WEFT_M] > 1      ? COLUMN_BYTES
                                                     : DEPTH_BYTES;
    int64_t depth = weft_min(bytes / problem->element, problem->size[WEFT_K]);
    weft_cut_sum(candidate, depth, true);
    for (int input = WEFT_A; input <= WEFT_B; input++)
        blocking->pack[input] = !is_in_place(blocking, input);
    const weft_boxes *sum = &blocking->boxes[WEFT_K];
    candidate->order.lane_terms =
        blocking->pack[WEFT_A] && blocking->pack[WEFT_B] ? sum->volume : sum->extent[0];

    int64_t fibers =
        weft_min((int64_t)candidate->machine->l2 / 4 / (depth * problem->element), MOST_ENTRIES);
    blocking->budget[WEFT_M] = blocking->budget[WEFT_N] = fibers;
    blocking->budget[WEFT_Z] = fibers / (problem->size[WEFT_M] + problem->size[WEFT_N]);
    blocking->least[WEFT_M] = LEAST_ROWS;
    blocking->may_stream = false;
    if (problem->size[WEFT_N] <= BAND && has_long_runs(blocking, WEFT_A)) {
        blocking->may_prefetch[WEFT_A] = false;
        blocking->may_prefetch[WEFT_B] = !has_long_runs(blocking, WEFT_B);
        blocking->prefetch_distance = (int64_t)candidate->machine->prefetch_distance;
        blocking->budget[WEFT_M] = 4 * fibers;
    }
}

const weft_solver weft_solver_dot = {.name = "dot",
                                     .offers = offers,
                                     .propose = propose,
                                     .count = weft_blocking_count,
                                     WEFT_RUNS_IN_BLOCKS};
