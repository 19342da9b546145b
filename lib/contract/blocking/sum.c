#include "contract/blocking/sum.h"

#include "base/arithmetic.h"
#include "contract/blocking/partials.h"

#include <math.h>

/* A chunk is worth a task from about 5 microseconds. */
enum { MOST_CHUNKS = 256, CHUNK_CYCLES = 16000 };

/* In bytes of partial sums: for all the chunks of a tiny output, for the stack of a lone thread,
 * and for the branches that cost so little that any team has them. */
enum { TINY_CHUNKS_BYTES = 8 << 20, STACK_BYTES = 48 << 20, FREE_BRANCHES_BYTES = 1 << 20 };

/* On a core that does two multiply-adds and reads 8 bytes in a cycle. */
static double nominal_cycles(const weft_blocking *blocking)
{
    double products = (double)weft_problem_terms(blocking->problem) *
                      weft_parts_of(blocking->problem) / blocking->kernels->lanes;
    return fmax(products / 2,
                (blocking->problem->bytes[WEFT_A] + blocking->problem->bytes[WEFT_B]) / 8);
}

/* What a large team would spend on packing and on partial sums, over its arithmetic, if it had a
 * branch for each chunk and the squarest blocks. With few columns, A's runs count most. */
static double overhead_of_team(const weft_problem *problem, int64_t chunks)
{
    enum { THREADS = 128 };
    double m = (double)problem->size[WEFT_M], n = (double)problem->size[WEFT_N];
    double block = m * n * fmin((double)problem->size[WEFT_Z] * (double)chunks / THREADS, 1);
    double side = fmin(sqrt(block), fmin(m, n));
    double restarts = 0;
    int along = weft_unit_mode(&problem->groups[WEFT_M], WEFT_A);
    if (side == n && along >= 0)
        restarts = WEFT_STREAM_RESTART / (double)problem->element /
                   fmin(block / n, (double)problem->groups[WEFT_M].loops[along].extent);
    return WEFT_PACKING_COST * ((1 + restarts) / side + side / block) +
           WEFT_BRANCH_COST * (double)(chunks > 1 ? chunks : 0) / (double)problem->size[WEFT_K];
}

/* Every team pays for adding the chunks, so a large one must gain several times as much. */
static bool doubling_pays(const weft_blocking *blocking, int64_t chunks)
{
    enum { LEAST_TERMS = 256, GAIN = 4, SMALL_STACK_BYTES = 128 << 10 };
    const weft_problem *problem = blocking->problem;
    int64_t terms = problem->size[WEFT_K], bytes = (int64_t)problem->bytes[WEFT_C];
    if (bytes <= WEFT_TINY_OUTPUT_BYTES && 2 * chunks * bytes <= TINY_CHUNKS_BYTES &&
        2 * chunks * WEFT_CHUNK_TERMS <= terms)
        return true;
    /* An output that is transposed at the end cannot be lean, so its stack has to stay small. */
    int64_t height = 2 + __builtin_ctzll((uint64_t)chunks);
    if (2 * chunks * LEAST_TERMS > terms || problem->bytes[WEFT_C] * (double)height > STACK_BYTES ||
        (blocking->redirected && height > terms / WEFT_CHUNK_TERMS &&
         height * bytes > SMALL_STACK_BYTES))
        return false;
    double cost = (double)(WEFT_MERGING_COST * chunks + (chunks == 1) * WEFT_BRANCH_COST);
    return overhead_of_team(problem, chunks) - overhead_of_team(problem, 2 * chunks) >
           GAIN * cost / (double)terms;
}

static int64_t count_chunks(const weft_blocking *blocking)
{
    int64_t most = weft_min(MOST_CHUNKS, blocking->boxes[WEFT_K].count), chunks = 1;
    /* Short work has only a small team, so the chunks grow both in number and in length. */
    while (2 * chunks <= most &&
           2.0 * (double)(chunks * weft_min(chunks, 8)) * CHUNK_CYCLES <=
               nominal_cycles(blocking) &&
           doubling_pays(blocking, chunks))
        chunks *= 2;
    return chunks;
}

/* Chunks of a few boxes would differ much in length, unless each has as many. */
static void even_out(weft_blocking *blocking)
{
    enum { MANY_BOXES = 12 };
    const weft_problem *problem = blocking->problem;
    int64_t count = blocking->boxes[WEFT_K].count, even = weft_round_up(count, blocking->chunks);
    if (problem->groups[WEFT_K].depth > 1 || count == even || even > MANY_BOXES * blocking->chunks)
        return;
    blocking->budget[WEFT_K] = weft_round_up(weft_divide_up(problem->size[WEFT_K], even),
                                             weft_divide_up(WEFT_LINE, problem->element));
    weft_boxes_grow_sum(blocking);
}

/* The real strides stay at hand, for a lean blocking. */
static void redirect_chunks(weft_blocking *blocking)
{
    for (int group = 0; group < WEFT_GROUPS; group++) {
        weft_nest *nest = &blocking->problem->groups[group];
        for (weft_loop *loop = nest->loops; loop < nest->loops + nest->depth; loop++)
            loop->stride[WEFT_REAL_C] = loop->stride[WEFT_C];
    }
    blocking->may_be_lean = true;
    weft_redirect_output(blocking);
}

void weft_redirect_output(weft_blocking *blocking)
{
    weft_problem *problem = blocking->problem;
    blocking->redirected = true;
    blocking->final_order = weft_over_free_modes(problem, WEFT_C, NULL, &blocking->final).order;
    int64_t stride = 1;
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; group != WEFT_K && mode < problem->groups[group].depth; mode++) {
            weft_loop *loop = &problem->groups[group].loops[mode];
            loop->stride[WEFT_C] = stride;
            stride *= loop->extent;
        }
}

void weft_cut_sum(weft_candidate *candidate, int64_t depth, bool may_chunk)
{
    weft_blocking *blocking = weft_state_of(candidate);
    blocking->budget[WEFT_K] = depth;
    weft_boxes_grow_sum(blocking);
    blocking->chunks = may_chunk ? count_chunks(blocking) : 1;
    blocking->branches = blocking->chunks;
    while (blocking->branches > 1 &&
           weft_partials_size(blocking, blocking->branches) > FREE_BRANCHES_BYTES)
        blocking->branches /= 2;
    if (blocking->chunks > 1)
        even_out(blocking);
    if (blocking->chunks > 1 && !blocking->redirected)
        redirect_chunks(blocking);
    weft_sum_order_set(&candidate->order, blocking->problem, blocking->boxes[WEFT_K].extent);
    candidate->order.chunks = blocking->chunks;
    candidate->order.scales_last = blocking->redirected;
}
