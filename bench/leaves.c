/* Each leaf alone, on one thread and on operands in cache. tests/kernels checks the same calls. */
#include "harness.h"

#include "base/dtype.h"
#include "kernels/elementwise/leaves.h"
#include "support/leaf_blocks.h"

enum { ROOM = 256 << 10, ELEMENTS = 512, SIDE = 32 };

/* The call that is being timed. */
static struct {
    const bench_options *options;
    const weft_product_kernels *kernels;
    const weft_typed_leaves *typed;
    const weft_movers *movers;
    int64_t size;
    int parts, which;
    char *a, *b, *c;
    weft_scaling scaling;
    leaf_tables tables;
    weft_strided strided;
    weft_strided_leaf *leaf;
    int64_t near[SIDE], far[SIDE];
} the;

/* `terms` is 0 for a leaf that is measured by the `bytes` of its first operand. */
static void report(const char *name, void (*run)(void *), int64_t terms, int64_t bytes)
{
    double seconds = bench_time(the.options->seconds / 40, run, NULL);
    double amount = terms ? (double)terms * 2 * the.parts * the.parts : (double)bytes;
    printf("%-34s %10.1f %9.1f %s\n", name, seconds * 1e9, amount / seconds * 1e-9,
           terms ? "GFLOP/s" : "GB/s");
}

static weft_pass pass_of(void)
{
    return (weft_pass){.a = the.a, .b = the.b, .c = the.c, .scaling = &the.scaling};
}

static void run_microtile(void *unused)
{
    (void)unused;
    weft_pass pass = pass_of();
    the.kernels->multiply(&the.tables.block, &pass);
}

static void time_microtile(leaf_shape is, void *unused)
{
    static const char *const forms[WEFT_FORM_END] = {"outer", "dot", "lanes"};
    (void)unused;
    char name[64];
    (void)snprintf(name, sizeof name, "%s %d x %d", is.panel ? "panel" : forms[is.form], is.rows,
                   is.columns);
    is.terms *= is.form == WEFT_FORM_DOT ? is.lanes : 1;
    leaf_microtile(is, &the.tables);
    report(name, run_microtile, leaf_height(is) * is.columns * is.terms, 0);
}

static void run_strided(void *unused)
{
    (void)unused;
    the.leaf(&the.strided, &the.scaling, the.a, the.b, the.c, NULL);
}

static const char *const kinds[WEFT_ROW_KINDS] = {
    "vectors",       "elements",           "pair of 8", "pair of 16", "pair of 32", "gathered",
    "batch vectors", "batch elements",     "dots",      "batch dots", "picked",     "widely picked",
    "batch picked",  "batch widely picked"};

static void time_stroke(weft_row_kind kind, int rows, int terms)
{
    enum { COLUMNS = 32, LONG_ROWS = 8 };
    static weft_hop hops[WEFT_STROKE_TERMS];
    const int64_t piece = leaf_piece(kind, the.size, the.kernels->lanes);
    const int64_t bytes = piece * (weft_has_paired_rows(kind) ? 2 : rows ? rows : LONG_ROWS);
    const int64_t row = kind == WEFT_ROWS_VECTORS ? bytes - piece : piece;
    for (int k = 0; k < terms; k++)
        hops[k] = (weft_hop){bytes, the.size};
    the.strided = (weft_strided){.row = {row, 0, row},
                                 .column = {0, terms * the.size, bytes},
                                 .hops = hops,
                                 .bytes = kind == WEFT_ROWS_GATHERED ? the.size : bytes,
                                 .columns = COLUMNS,
                                 .depth = 1,
                                 .loops = {{.count = 1}}};
    char name[64];
    (void)snprintf(name, sizeof name, "stroke %s %d, %d terms", kinds[kind], rows, terms);
    report(name, run_strided, bytes / the.size * COLUMNS * terms, 0);
}

static void time_strided(weft_row_kind kind, int rows, int columns)
{
    enum { TERMS = 4, REPEATS = 32 };
    static uint32_t index[2][WEFT_MOST_WORDS];
    static weft_hop hops[TERMS];
    const int64_t lanes = the.kernels->lanes, vector = lanes * the.size;
    const bool pair = weft_has_paired_rows(kind);
    const int64_t piece = weft_has_dots(kind) ? vector : leaf_piece(kind, the.size, lanes);
    int64_t height = (pair ? 2 : rows) * piece,
            row = weft_has_vector_rows(kind) ? height - piece : piece;
    for (int k = 0; k < TERMS; k++)
        hops[k].a = hops[k].b = k < TERMS - 1 ? height : (1 - TERMS) * height;
    the.strided =
        (weft_strided){.row = {row, row, row},
                       .column = {0, the.size, height},
                       .hops = hops,
                       .hops_end = hops + TERMS,
                       .bytes = vector,
                       .picking = {leaf_picking(the.size, lanes, weft_windows_of(kind), index[0]),
                                   leaf_picking(the.size, lanes, 0, index[1])},
                       .depth = 1,
                       .loops = {{REPEATS, {height, height, columns * height}}}};
    char name[64];
    (void)snprintf(name, sizeof name, "strided %s %d x %d", kinds[kind], rows, columns);
    report(name, run_strided, height / the.size * columns * TERMS * REPEATS, 0);
}

static weft_relay_leaf *relay;
static weft_fibers fibers;

static void run_relay(void *unused)
{
    (void)unused;
    relay(&fibers, the.a, the.c);
}

static void time_relay(const char *what, weft_relay_leaf *leaf, int64_t count, int64_t length)
{
    char name[64];
    (void)snprintf(name, sizeof name, "relay, %s %d x %d", what, (int)count, (int)length);
    relay = leaf;
    fibers = (weft_fibers){count, length, length * the.size, count * the.size, 1, 0, 0};
    if (leaf)
        report(name, run_relay, 0, count * length * the.size);
}

static void time_relays(void)
{
    enum { SQUARE = 16, RECORDS = 64 };
    const weft_relay_leaves *leaves = &the.kernels->relay[the.size / 8];
    time_relay("copy", leaves->copy, SQUARE, SQUARE);
    time_relay("by source", leaves->transpose_by_source, SQUARE, SQUARE);
    time_relay("by target", leaves->transpose_by_target, SQUARE, SQUARE);
    time_relay("into halves", leaves->transpose_into_halves, SQUARE, SQUARE);
    for (int length = 2; length <= WEFT_LONGEST_RECORD; length++) {
        time_relay("split", leaves->split[length], RECORDS, length);
        time_relay("merge", leaves->merge[length], length, RECORDS);
    }
}

static void run_pack(void *unused)
{
    (void)unused;
    the.kernels->pack(&the.tables.packing, the.a, the.c, &(weft_prefetch){.quota = 0});
}

static void run_unstage(void *unused)
{
    (void)unused;
    weft_pass pass = pass_of();
    the.kernels->unstage(&the.tables.unstaging, &pass);
}

static void time_products(void)
{
    enum { TERMS = 64 };
    const int64_t lanes = the.kernels->lanes, height = LEAF_ROWS * lanes * the.size;
    leaf_each_microtile(the.kernels, the.parts, (leaf_shape){.terms = TERMS, .size = the.size},
                        time_microtile, NULL);
    for (weft_row_kind kind = 0; kind < WEFT_ROW_KINDS; kind++)
        for (int rows = 1; rows <= WEFT_STRIDED_ROWS; rows++)
            for (int columns = 1; columns <= WEFT_STRIDED_COLUMNS; columns++)
                if ((the.leaf = the.kernels->strided->leaf[kind][rows - 1][columns - 1]))
                    time_strided(kind, rows, columns);
    for (weft_row_kind kind = 0; kind <= WEFT_ROWS_GATHERED; kind++)
        for (int rows = 0; rows <= WEFT_STRIDED_ROWS; rows++)
            for (int terms = 1; terms <= WEFT_STROKE_TERMS; terms++)
                if ((the.leaf = the.kernels->strokes->leaf[kind][rows][terms - 1]))
                    time_stroke(kind, rows, terms);
    time_relays();
    for (int i = 0; i < COUNT(leaf_sources); i++) {
        char name[64];
        (void)snprintf(name, sizeof name, "pack, %s", leaf_sources[i].name);
        leaf_packing(leaf_sources[i], the.size, lanes, &the.tables);
        report(name, run_pack, 0, height * LEAF_COLUMNS);
    }
    leaf_unstaging(the.size, lanes, the.b, &the.tables);
    report("unstage", run_unstage, 0, height * LEAF_TERMS);
}

static void run_map(void *unused)
{
    (void)unused;
    the.typed->map[the.which](the.c, the.a, the.b, ELEMENTS,
                              &(weft_factors){the.scaling.alpha, the.scaling.alpha, false});
}

enum { SUM, DOT, CROSSED_DOT, SQUARES, EXTREME, COUNT_EQUAL, REDUCTIONS };

static void run_reduction(void *unused)
{
    (void)unused;
    const weft_typed_leaves *typed = the.typed;
    weft_sum_leaf *const sums[] = {typed->sum, typed->dot, typed->crossed_dot};
    weft_element result = the.scaling.alpha;
    if (the.which == SQUARES)
        (void)typed->squares(the.a, ELEMENTS, 1);
    else if (the.which == EXTREME)
        typed->extreme(the.a, ELEMENTS, true, &result);
    else if (the.which == COUNT_EQUAL)
        (void)typed->count_equal(the.a, the.b, ELEMENTS);
    else
        sums[the.which](the.a, the.b, ELEMENTS, &result);
}

enum { GATHER, GATHER_TRANSPOSED, SCATTER, BRAID, STREAM, COPY_BANDS, MOVERS };

static void run_mover(void *unused)
{
    (void)unused;
    const int64_t size = the.size, strand = (int64_t)SIDE * SIDE * size / WEFT_STRANDS;
    weft_lookahead none = {0};
    weft_line_writer writer = {.held = 0};
    weft_strip strip = {the.a, the.near, the.far, SIDE, SIDE, 1, size, size, false};
    strip.transposed = the.which == GATHER_TRANSPOSED;
    if (the.which <= GATHER_TRANSPOSED) {
        the.movers->gather(&strip, the.c, &none);
    } else if (the.which == SCATTER) {
        strip.data = the.c;
        the.movers->scatter(&strip, the.a, &none);
    } else if (the.which == BRAID) {
        the.movers->braid((const char *[]){the.a, the.a + strand, the.b, the.b + strand}, strand,
                          the.c);
    } else if (the.which == STREAM) {
        strip = (weft_strip){the.c, the.far, the.near, SIDE, 1, SIDE, size, size, false};
        the.movers->stream(&strip, 0, the.a, &writer, &none);
    } else {
        the.movers->copy_bands(&(weft_banded_tile){the.a,
                                                   the.a,
                                                   the.c,
                                                   the.far,
                                                   the.far,
                                                   SIDE,
                                                   SIDE,
                                                   size,
                                                   WEFT_BAND_CELLS,
                                                   true,
                                                   {0, 0}});
    }
}

static void time_elementwise(void)
{
    static const char *const maps[WEFT_MAP_END] = {
        "add",           "subtract", "multiply",    "divide",        "negate",    "conjugate",
        "absolute",      "scale",    "update",      "equal",         "not equal", "less",
        "less or equal", "widen",    "from signed", "from unsigned", "from real"};
    static const char *const reductions[REDUCTIONS] = {"sum",     "dot",     "crossed dot",
                                                       "squares", "extreme", "count equal"};
    static const char *const movers[MOVERS] = {"gather", "gather, transposed", "scatter", "braid",
                                               "stream", "copy in bands"};
    const weft_typed_leaves *typed = the.typed;
    const bool exists[REDUCTIONS] = {typed->sum,     typed->dot,     typed->crossed_dot,
                                     typed->squares, typed->extreme, typed->count_equal};
    for (the.which = 0; the.which < WEFT_MAP_END; the.which++)
        if (typed->map[the.which])
            report(maps[the.which], run_map, 0, ELEMENTS * the.size);
    for (the.which = 0; the.which < REDUCTIONS; the.which++)
        if (exists[the.which])
            report(reductions[the.which], run_reduction, 0, ELEMENTS * the.size);
    for (int64_t i = 0; i < SIDE; i++) {
        the.near[i] = i * the.size;
        the.far[i] = i * SIDE * the.size;
    }
    for (the.which = 0; the.which < MOVERS; the.which++)
        report(movers[the.which], run_mover, 0, (int64_t)SIDE * SIDE * the.size);
    the.movers->finish(&(weft_line_writer){.held = 0});
}

void bench_leaves(const bench_options *options)
{
    weft_isa isa = weft_context_isa(NULL);
    weft_dtype dtype = options->dtype;
    the.options = options;
    the.kernels = weft_product_kernels_for(isa, dtype);
    the.typed = weft_leaves_for(isa, dtype);
    the.movers = weft_movers_for(isa);
    the.size = (int64_t)weft_dtype_size(dtype);
    the.parts = weft_dtype_kind(dtype) == WEFT_KIND_COMPLEX ? 2 : 1;
    the.scaling = (weft_scaling){
        .alpha = weft_element_one(dtype), .alpha_is_one = true, .beta_is_zero = true};
    /* A few lines off a whole page, so that the operands fall into different cache sets. */
    const int64_t apart = ROOM + 21 * WEFT_LINE;
    the.a = bench_arena(3 * (size_t)apart);
    the.b = the.a + apart;
    the.c = the.b + apart;
    bench_randomise(dtype, the.a, 3 * apart / the.size);
    printf("\nEach leaf alone, on one thread and in cache. A microtile is in vectors by columns.\n"
           "%-34s %10s %9s\n",
           "leaf", "ns a call", "rate");
    time_products();
    time_elementwise();
}
