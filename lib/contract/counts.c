#include "contract/counts.h"

#include "base/arithmetic.h"

bool weft_lines_collide(int64_t stride, int64_t count, int64_t period)
{
    enum { WAYS = 8 }; /* at least, in any cache */
    int64_t power_of_two = weft_min(stride & -stride, period);
    return power_of_two > WEFT_LINE && count > period / power_of_two * WAYS / 2;
}

/* The share of data that has left a cache of `size` bytes. Caches do not drop everything at once:
 * it rises from 0 at `low` times the size to 1 at `high` times. */
static double share_beyond(double reach, double size, double low, double high)
{
    double share = (reach / size - low) / (high - low);
    return share < 0 ? 0 : share > 1 ? 1 : share;
}

double weft_share_beyond_l2(const weft_machine *machine, double reach)
{
    return share_beyond(reach, machine->l2, 1, 3);
}

void weft_count_terms_in_place(const weft_problem *problem, int input, double terms, int64_t depth,
                               weft_work *work)
{
    int64_t stride =
        weft_magnitude(problem->groups[WEFT_K].loops[0].stride[input]) * problem->element;
    if (stride >= WEFT_DISTANT_BYTES)
        *(input == WEFT_A ? &work->distant_a : &work->distant_b) += terms;
    if (weft_lines_collide(stride, depth / 2, WEFT_L1_PERIOD))
        work->colliding_term += terms;
}

void weft_count_stores_apart(double stores, int64_t stride, int64_t count, weft_work *work)
{
    if (stride >= WEFT_LINE)
        work->lone_store += stores;
    if (weft_lines_collide(stride, count / 2, WEFT_L1_PERIOD))
        work->colliding_store += stores;
}

void weft_count_traffic(const weft_machine *machine, weft_traffic traffic, weft_work *work)
{
    double lines = traffic.bytes / WEFT_LINE, spanned = traffic.bytes / (1 - traffic.gaps);
    double runs = spanned / traffic.run, touched = spanned / WEFT_LINE;
    double refetches = (runs > touched ? runs : touched) - lines;
    runs = runs < lines ? runs : lines;
    if (traffic.direction == WEFT_STREAM) {
        work->streamed_line += lines;
        work->streamed_run += runs;
        return;
    }
    if (traffic.reach <= machine->l1)
        return;
    double memory = share_beyond(traffic.reach, machine->l3, 0.4, 1.6);
    double l3 = (1 - memory) * weft_share_beyond_l2(machine, traffic.reach);
    work->memory_line += memory * lines;
    work->l3_line += l3 * lines;
    work->memory_refetch += memory * refetches;
    work->l3_refetch += l3 * refetches;
    work->l2_refetch += (1 - memory - l3) * refetches;
    if (traffic.direction == WEFT_WRITE) {
        work->written_line += memory * lines;
        work->written_run += (memory + l3) * runs;
    }
    if (traffic.prefetched) {
        work->prefetch += lines + runs + refetches;
        work->memory_run += memory * runs;
        work->l3_run += l3 * runs;
    } else {
        work->memory_cold_run += memory * runs;
        work->l3_cold_run += l3 * runs;
        work->memory_crowded_line += traffic.crowded ? memory * lines : 0;
        work->l3_crowded_line += traffic.crowded ? l3 * lines : 0;
    }
}
