/* A product in words. */
#include "contract/balance.h"
#include "contract/product.h"
#include "contract/strategy.h"

#include <inttypes.h>

static const char *const group_names[WEFT_GROUPS] = {"m", "n", "k", "batch"};

static void print_group(const weft_schedule *schedule, int group, FILE *stream)
{
    const weft_nest *nest = &schedule->problem.groups[group];
    const weft_boxes *boxes = &schedule->boxes[group];
    (void)fprintf(stream, "  %-9s", group_names[group]);
    for (int mode = 0; mode < nest->depth; mode++)
        (void)fprintf(stream, "%s%" PRId64, mode ? " x " : " ", nest->loops[mode].extent);
    if (boxes->count > 1)
        (void)fprintf(stream, ", in %" PRId64 " blocks of", boxes->count);
    for (int mode = 0; boxes->count > 1 && mode < nest->depth; mode++)
        (void)fprintf(stream, "%s%" PRId64, mode ? " x " : " ", boxes->extent[mode]);
    (void)fputc('\n', stream);
}

/* The caller's slowest mode of C within a merged mode of this extent and stride. */
static int mode_of_output(const weft_product *product, int64_t extent, int64_t stride)
{
    const weft_iter *output = &product->operands[WEFT_C].iter;
    int found = 0;
    int64_t slowest = 0;
    for (int mode = 0; mode < output->order; mode++) {
        int64_t size = output->strides[mode];
        size = output->extents[mode] < 2 ? 0 : size < 0 ? -size : size;
        if (size > slowest && size < extent * stride) {
            slowest = size;
            found = mode;
        }
    }
    return found;
}

static void print_split(const weft_product *product, FILE *stream)
{
    static const int outermost_first[] = {WEFT_Z, WEFT_N, WEFT_M};
    const weft_schedule *schedule = &product->schedule;
    weft_nest units;
    weft_schedule_units(schedule, &units);
    if (schedule->threads == 1 || weft_nest_size(&units) == 1) {
        (void)fputs("  split     none: runs on the calling thread\n", stream);
        return;
    }
    (void)fprintf(stream, "  split     %" PRId64 " units on %d threads, along ",
                  weft_nest_size(&units), schedule->threads);
    if (schedule->chunks > 1) {
        (void)fprintf(stream, "k (the sum, in %" PRId64 " chunks)\n", schedule->chunks);
        return;
    }
    const int *group = outermost_first;
    while (*group != WEFT_M && schedule->boxes[*group].count == 1)
        group++;
    const weft_nest *nest = &schedule->problem.groups[*group];
    int mode = nest->depth - 1;
    while (schedule->boxes[*group].extent[mode] == nest->loops[mode].extent)
        mode--;
    (void)fprintf(
        stream, "%s (mode %d of C)\n", group_names[*group],
        mode_of_output(product, nest->loops[mode].extent, nest->loops[mode].stride[WEFT_C]));
}

void weft_product_print(const weft_product *product, FILE *stream)
{
    static const char *const plain[] = {[WEFT_METHOD_NOTHING] = "none: the output is empty",
                                        [WEFT_METHOD_SCALE] = "scaling: the sum is empty",
                                        [WEFT_METHOD_UPDATE] = "transposition"};
    static const char *const along[WEFT_FORM_END] = {"m", "k", "the batch"};
    const weft_schedule *schedule = &product->schedule;
    const char *isa = weft_isa_name(schedule->kernels->isa);
    const char *type = weft_dtype_name(schedule->problem.dtype);
    if (product->method < WEFT_METHOD_DIRECT) {
        (void)fprintf(stream, "  strategy  %s\n  kernel    %s %s\n", plain[product->method], isa,
                      type);
        return;
    }
    (void)fprintf(stream, "  strategy  %s, with m from %s%s%s%s\n", schedule->strategy->name,
                  weft_operand_name(schedule->problem.swapped),
                  schedule->pack[schedule->problem.swapped] ? "; packs A" : "",
                  schedule->pack[!schedule->problem.swapped] ? "; packs B" : "",
                  schedule->stream ? "; streams C" : "");
    for (int group = 0; group < WEFT_GROUPS; group++)
        if (schedule->problem.groups[group].depth > 0)
            print_group(schedule, group, stream);
    print_split(product, stream);
    if (schedule->shuffles) {
        (void)fprintf(stream, "  kernel    %s %s, tile %d x 1, vectors along the output\n", isa,
                      type, WEFT_BUNDLE * schedule->kernels->lanes);
        return;
    }
    (void)fprintf(stream, "  kernel    %s %s, tile %d x %d, vectors along %s\n", isa, type,
                  schedule->tile_rows *
                      (schedule->form == WEFT_FORM_DOT ? 1 : schedule->kernels->lanes),
                  weft_tile_width(schedule), along[schedule->form]);
}
