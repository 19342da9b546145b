/* A product in blocks, in words. */
#include "contract/blocking/blocking.h"
#include "contract/describe.h"

static void print_blocks(const weft_candidate *candidate, const weft_printer *printer)
{
    const weft_blocking *blocking = weft_state_of(candidate);
    bool swapped = candidate->choice.swapped;
    for (int group = 0; group < WEFT_GROUPS; group++)
        weft_print_group(candidate, printer, group, blocking->boxes[group].extent);
    if (blocking->pack[WEFT_A] || blocking->pack[WEFT_B])
        (void)fprintf(printer->stream, "  packs     %s\n",
                      !blocking->pack[swapped]    ? "B"
                      : !blocking->pack[!swapped] ? "A"
                                                  : "A and B");
    if (blocking->may_halve)
        (void)fputs("  mirrors   half of C, if A and B are one array and beta is 0\n",
                    printer->stream);
    if (blocking->stream)
        (void)fputs("  streams   C, if it is aligned and beta is 0\n", printer->stream);
}

static void print_split(const weft_candidate *candidate, const weft_printer *printer)
{
    static const int outermost_first[] = {WEFT_Z, WEFT_N, WEFT_M};
    const weft_blocking *blocking = weft_state_of(candidate);
    const int *group = outermost_first;
    while (*group != WEFT_M && blocking->boxes[*group].count == 1)
        group++;
    const weft_nest *nest = &candidate->problem.groups[*group];
    int mode = nest->depth - 1;
    while (mode > 0 && blocking->boxes[*group].extent[mode] == nest->loops[mode].extent)
        mode--;
    weft_loop outermost = mode < 0 ? (weft_loop){0} : nest->loops[mode];
    if (blocking->may_be_lean)
        outermost.stride[WEFT_C] = outermost.stride[WEFT_REAL_C];
    weft_print_split(candidate, printer, blocking->branches > 1 ? WEFT_K : *group, &outermost);
}

void weft_blocking_print(const weft_candidate *candidate, const weft_printer *printer)
{
    const weft_blocking *blocking = weft_state_of(candidate);
    print_blocks(candidate, printer);
    print_split(candidate, printer);
    weft_print_kernel(candidate, printer,
                      blocking->microtile_rows *
                          (blocking->form->single_rows ? 1 : candidate->kernels->lanes),
                      weft_microtile_width(blocking), blocking->form->along);
}
