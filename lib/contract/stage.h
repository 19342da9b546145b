/* A stage for contiguous parts of an output, which leave it past the caches. */
#ifndef WEFT_CONTRACT_STAGE_H
#define WEFT_CONTRACT_STAGE_H

#include "base/arithmetic.h"
#include "kernels/elementwise/leaves.h"

typedef struct weft_stage {
    weft_line_writer writer;
    _Alignas(WEFT_LINE) char data[];
} weft_stage;

static inline void weft_stage_open(weft_stage *stage)
{
    stage->writer.held = 0;
}

/* The end of a line may be held back for the next part. */
static inline void weft_stage_stream(weft_stage *stage, weft_isa isa, char *to, int64_t bytes)
{
    static const int64_t no_offset = 0;
    weft_strip strip = {.rows = &no_offset,
                        .cells = &no_offset,
                        .row_count = 1,
                        .cell_count = 1,
                        .length = bytes,
                        .stride = 1,
                        .size = 1};
    strip.data = to;
    weft_movers_for(isa)->stream(&strip, 0, stage->data, &stage->writer, &(weft_lookahead){0});
}

/* Writes what is held, and makes it all visible to other threads. */
static inline void weft_stage_flush(weft_stage *stage, weft_isa isa)
{
    weft_movers_for(isa)->finish(&stage->writer);
}

#endif
