/* A product in words. */
#include "contract/describe.h"

#include "base/arithmetic.h"
#include "contract/product.h"

#include <inttypes.h>

static const char *const group_names[WEFT_GROUPS] = {"m", "n", "k", "batch"};

void weft_print_group(const weft_candidate *candidate, const weft_printer *printer, int group,
                      const int64_t *box)
{
    const weft_nest *nest = &candidate->problem.groups[group];
    FILE *stream = printer->stream;
    if (nest->depth == 0)
        return;
    int64_t count = 1;
    (void)fprintf(stream, "  %-9s", group_names[group]);
    for (int mode = 0; mode < nest->depth; mode++) {
        (void)fprintf(stream, "%s%" PRId64, mode ? " x " : " ", nest->loops[mode].extent);
        count *= box ? weft_divide_up(nest->loops[mode].extent, box[mode]) : 1;
    }
    if (count > 1)
        (void)fprintf(stream, ", in %" PRId64 " boxes of", count);
    for (int mode = 0; count > 1 && mode < nest->depth; mode++)
        (void)fprintf(stream, "%s%" PRId64, mode ? " x " : " ", box[mode]);
    (void)fputc('\n', stream);
}

/* The caller's slowest mode of C within a merged mode. */
static int mode_of_output(const weft_iter *output, const weft_loop *merged)
{
    int found = 0;
    int64_t slowest = 0;
    for (int mode = 0; mode < output->order; mode++) {
        int64_t size = output->extents[mode] < 2 ? 0 : weft_magnitude(output->strides[mode]);
        if (size > slowest && size < merged->extent * merged->stride[WEFT_C]) {
            slowest = size;
            found = mode;
        }
    }
    return found;
}

void weft_print_split(const weft_candidate *candidate, const weft_printer *printer, int group,
                      const weft_loop *outermost)
{
    int64_t units = weft_nest_size(&candidate->units);
    if (candidate->threads == 1 || units == 1) {
        (void)fputs("  split     none: runs on the calling thread\n", printer->stream);
        return;
    }
    (void)fprintf(printer->stream, "  split     %" PRId64 " units on %d threads, along %s ", units,
                  candidate->threads, group_names[group]);
    if (group == WEFT_K)
        (void)fprintf(printer->stream, "(the sum, in %" PRId64 " chunks)\n",
                      candidate->order.chunks);
    else
        (void)fprintf(printer->stream, "(mode %d of C)\n",
                      mode_of_output(printer->output, outermost));
}

void weft_print_kernel(const weft_candidate *candidate, const weft_printer *printer, int rows,
                       int columns, const char *along)
{
    (void)fprintf(printer->stream, "  kernel    %s %s, microtile %d x %d, vectors along %s\n",
                  weft_isa_name(candidate->kernels->isa), weft_dtype_name(candidate->problem.dtype),
                  rows, columns, along);
}

void weft_product_print(const weft_product *product, FILE *stream)
{
    const weft_candidate *chosen = &product->chosen;
    const weft_solver *solver = chosen->choice.solver;
    if (!solver) {
        (void)fprintf(stream, "  solver    none: the %s is empty\n",
                      product->sum_terms == 0 ? "sum" : "output");
        return;
    }
    (void)fprintf(stream, "  solver    %s, with m from %s\n", solver->name,
                  weft_operand_name(chosen->choice.swapped));
    if (solver->print)
        solver->print(chosen, &(weft_printer){stream, &product->operands[WEFT_C].iter});
}
