/* Parts of weft_context_print, for the benchmarks' headings. */
#ifndef WEFT_RUNTIME_REPORT_H
#define WEFT_RUNTIME_REPORT_H

#include <weft/context.h>

/* Such as "spread on CPUs 0-1 (the team covers every allowed core)", without a newline. `ctx` may
 * be NULL. */
void weft_print_placement(const weft_context *ctx, FILE *stream);

#endif
