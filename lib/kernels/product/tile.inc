/* The register tile, written once for every form and size, and the walk of a block in tiles. */

/* Constants once inlined, and so passed by value. */
typedef struct build {
    weft_form form;
    int rows, columns;
} build;

/* What stays in registers. */
typedef struct tile {
    int64_t a[WEFT_TILE_ROWS], b_rows[WEFT_TILE_ROWS], b[WEFT_TILE_COLUMNS];
    vector sums[WEFT_TILE_ROWS][WEFT_TILE_COLUMNS][PARTS];
} tile;

WEFT_INLINE vector load_some(const char *address, int bytes)
{
    return (vector)(bytes ? weft_load_first(address, bytes) : weft_load(address));
}

/* The factor that one part of B contributes, spread over the lanes. */
WEFT_INLINE vector load_factor(weft_form form, const char *b, int64_t part, int bytes)
{
    if (form == WEFT_FORM_OUTER)
        return broadcast(b + part * sizeof(PART));
    vector value = load_some(b, bytes);
    if (PARTS == 1)
        return value;
    return part ? PERMUTE(value, IMAGINARY_PARTS) : PERMUTE(value, REAL_PARTS);
}

/* Adds one term to every sum. `bytes` is 0 for whole vectors. */
WEFT_INLINE void add_term(build is, tile *t, const char *a, const char *b, int bytes)
{
    vector left[WEFT_TILE_ROWS];
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++)
        left[i] = load_some(a + t->a[i], bytes);
    WEFT_UNROLL
    for (int j = 0; j < is.columns * PARTS; j++) {
        const char *column = b + t->b[j / PARTS];
        vector right = {0};
        WEFT_UNROLL
        for (int i = 0; i < is.rows; i++) {
            if (is.form == WEFT_FORM_LANES)
                right = load_factor(is.form, column + t->b_rows[i], j % PARTS, bytes);
            else if (i == 0)
                right = load_factor(is.form, column, j % PARTS, bytes);
            vector *sum = &t->sums[i][j / PARTS][j % PARTS];
            *sum = FMA(left[i], right, *sum);
        }
    }
}

WEFT_INLINE void add_stretches(build is, tile *t, const weft_block *block, weft_pass *pass)
{
    const bool dot = is.form == WEFT_FORM_DOT;
    const int64_t a_step = dot ? WEFT_VECTOR_BYTES : block->a_step;
    const int64_t b_step = dot ? WEFT_VECTOR_BYTES : block->b_step;
    const weft_stretch *stretch = block->stretches, *end = stretch + block->stretch_count;
    do {
        fetch_ahead(&pass->prefetch);
        const char *a = pass->a + stretch->a, *b = pass->b + stretch->b;
        /* Not unrolled: gcc then spills offsets and sums, which costs more than the loop does. */
        WEFT_KEEP_LOOP
        for (int64_t left = dot ? stretch->length / LANES : stretch->length; left > 0; left--) {
            add_term(is, t, a, b, 0);
            a += a_step;
            b += b_step;
            /* Keeps the compiler from giving each row and column a moving pointer of its own. */
            __asm__("" : "+r"(a), "+r"(b));
        }
        if (dot && stretch->length % LANES)
            add_term(is, t, a, b, (int)(stretch->length % LANES) * SIZE);
    } while (++stretch < end);
}

typedef enum writing { STORE, STREAM, UPDATE } writing;

WEFT_INLINE void put_regular(build is, const vector *values, writing how,
                             const weft_scaling *scaling, char *c, const weft_row *rows,
                             const weft_column *columns)
{
    int64_t offsets[WEFT_TILE_ROWS];
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++)
        offsets[i] = rows[i].c;
    WEFT_UNROLL
    for (int j = 0; j < is.columns; j++) {
        char *column = c + columns[j].c;
        WEFT_UNROLL
        for (int i = 0; i < is.rows; i++) {
            char *to = column + offsets[i];
            vector value = values[i * is.columns + j];
            if (how == UPDATE)
                value = plus_beta(scaling, value, (vector)weft_load(to));
            if (how == STREAM)
                weft_stream(to, (weft_vector)value);
            else
                weft_store(to, (weft_vector)value);
        }
    }
}

WEFT_INLINE bool is_regular(build is, const weft_block *block, const weft_row *rows)
{
    if (is.form == WEFT_FORM_DOT || block->regular)
        return is.form != WEFT_FORM_DOT;
    for (int i = 0; i < is.rows; i++)
        if (rows[i].lanes != LANES || rows[i].scattered)
            return false;
    return true;
}

WEFT_INLINE void put_tile(build is, const tile *t, const weft_block *block, const weft_pass *pass,
                          const weft_row *rows, const weft_column *columns)
{
    const weft_scaling *scaling = pass->scaling;
    vector values[WEFT_TILE_ROWS * WEFT_TILE_COLUMNS];
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++) {
        WEFT_UNROLL
        for (int j = 0; j < is.columns; j++) {
            vector value = join(scaling, t->sums[i][j]);
            value = is.form == WEFT_FORM_DOT ? add_lanes(value) : value;
            values[i * is.columns + j] = times_alpha(scaling, value);
        }
    }
    if (is.form == WEFT_FORM_OUTER && is.rows == 1 && scaling->beta_is_zero &&
        rows->lanes < LANES && !rows->scattered) {
        /* An output whose fastest mode is shorter than a vector has only such tiles. */
        char *c = pass->c + rows->c;
        int bytes = rows->lanes * SIZE;
        WEFT_UNROLL
        for (int j = 0; j < is.columns; j++)
            weft_store_first(c + columns[j].c, (weft_vector)values[j], bytes);
    } else if (!is_regular(is, block, rows)) {
        /* Only this copy has its address taken, so `values` can stay in registers. */
        vector spilled[WEFT_TILE_ROWS * WEFT_TILE_COLUMNS];
        WEFT_UNROLL
        for (int i = 0; i < is.rows * is.columns; i++)
            spilled[i] = values[i];
        put_irregular(block, pass, spilled, rows, is.rows, columns, is.columns);
    } else if (pass->stream) {
        put_regular(is, values, STREAM, scaling, pass->c, rows, columns);
    } else if (scaling->beta_is_zero) {
        put_regular(is, values, STORE, scaling, pass->c, rows, columns);
    } else {
        put_regular(is, values, UPDATE, scaling, pass->c, rows, columns);
    }
}

/* Asks for these rows of C one panel of columns later, which at the end is in the next block. */
WEFT_INLINE void fetch_output(build is, const weft_block *block, const weft_pass *pass,
                              const weft_row *rows, const weft_column *columns)
{
    const weft_column *last = block->columns + block->column_count - is.columns;
    const char *c = columns == last ? pass->next_c : pass->c;
    columns = columns == last ? block->columns : columns + weft_min(is.columns, last - columns);
    for (int i = 0; i < is.rows; i++) {
        WEFT_UNROLL
        for (int j = 0; j < is.columns; j++)
            weft_prefetch_line(c, columns[j].c + rows[i].c + WEFT_VECTOR_BYTES - 1);
    }
}

/* A part of a block that tiles of one size cover. */
typedef struct area {
    const weft_row *rows, *rows_end;
    const weft_column *columns, *columns_end;
} area;

WEFT_INLINE void cover(weft_form form, int row_count, int column_count, const weft_block *block,
                       weft_pass *pass, const area *part)
{
    const build is = {form, row_count, column_count};
    tile t;
    for (const weft_column *columns = part->columns; columns < part->columns_end;
         columns += column_count)
        for (const weft_row *rows = part->rows; rows < part->rows_end; rows += row_count) {
            if (pass->next_c)
                fetch_output(is, block, pass, rows, columns);
            WEFT_UNROLL
            for (int j = 0; j < column_count; j++)
                t.b[j] = columns[j].b;
            WEFT_UNROLL
            for (int i = 0; i < row_count; i++) {
                t.a[i] = rows[i].a;
                t.b_rows[i] = rows[i].b;
                WEFT_UNROLL
                for (int j = 0; j < column_count * PARTS; j++)
                    t.sums[i][j / PARTS][j % PARTS] = (vector){0};
            }
            add_stretches(is, &t, block, pass);
            put_tile(is, &t, block, pass, rows, columns);
        }
}

/* One function per form and size. Those that WEFT_TILE_EXISTS rules out are empty and unused. */
typedef void coverer(const weft_block *block, weft_pass *pass, const area *part);

#define EACH_HEIGHT(X, form, columns)                                                              \
    X(form, 1, columns) X(form, 2, columns) X(form, 3, columns) X(form, 4, columns)
#define TWO_WIDTHS(X, form) EACH_HEIGHT(X, form, 1) EACH_HEIGHT(X, form, 2)
#define FOUR_WIDTHS(X, form) TWO_WIDTHS(X, form) EACH_HEIGHT(X, form, 3) EACH_HEIGHT(X, form, 4)
#define SIX_WIDTHS(X, form) FOUR_WIDTHS(X, form) EACH_HEIGHT(X, form, 5) EACH_HEIGHT(X, form, 6)
#define EACH_TILE(X) SIX_WIDTHS(X, OUTER) FOUR_WIDTHS(X, DOT) TWO_WIDTHS(X, LANES)
#define DEFINE_COVERER(form, rows, columns)                                                        \
    static void cover_##form##_##rows##x##columns(const weft_block *block, weft_pass *pass,        \
                                                  const area *part)                                \
    {                                                                                              \
        if (WEFT_TILE_EXISTS(WEFT_FORM_##form, REGISTERS, PARTS, rows, columns))                   \
            cover(WEFT_FORM_##form, rows, columns, block, pass, part);                             \
    }
#define LIST_COVERER(form, rows, columns)                                                          \
    [WEFT_FORM_##form][(columns)-1][(rows)-1] = cover_##form##_##rows##x##columns,

EACH_TILE(DEFINE_COVERER)

static coverer *const coverers[WEFT_FORM_END][WEFT_TILE_COLUMNS][WEFT_TILE_ROWS] = {
    EACH_TILE(LIST_COVERER)};

/* Walks `panels` panels of `width` columns, each from top to bottom while its B is in cache. */
static const weft_column *cover_panels(weft_form form, const weft_block *block, weft_pass *pass,
                                       const weft_column *columns, int64_t panels, int width)
{
    coverer *const *by_height = coverers[form][width - 1];
    int rest = (int)block->row_count % block->tile_rows;
    const weft_row *end = block->rows + block->row_count, *edge = end - rest;
    const weft_column *last = columns + panels * width;
    for (int64_t step = rest ? width : panels * width; columns < last; columns += step) {
        by_height[block->tile_rows - 1](block, pass,
                                        &(area){block->rows, edge, columns, columns + step});
        if (rest)
            by_height[rest - 1](block, pass, &(area){edge, end, columns, columns + step});
    }
    return last;
}

/* The panels differ in width by at most one, since a very narrow one would run slowly. */
static void multiply(weft_form form, const weft_block *block, weft_pass *pass)
{
    int columns = (int)block->column_count;
    int panels = (columns + block->tile_columns - 1) / block->tile_columns;
    int width = columns / panels, wider = columns % panels;
    const weft_column *next = block->columns;
    if (wider)
        next = cover_panels(form, block, pass, next, wider, width + 1);
    cover_panels(form, block, pass, next, panels - wider, width);
}
