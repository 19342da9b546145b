/* The walk of a block in microtiles. */

/* A part of a block that microtiles of one size cover. */
typedef struct area {
    const weft_row *rows, *rows_end;
    const weft_column *columns, *columns_end;
} area;

WEFT_INLINE void cover(build is, const weft_block *block, weft_pass *pass, const area *part)
{
    microtile t;
    t.distance = block->distance;
    int64_t lines[WEFT_MICROTILE_ROWS * MOST_COLUMNS];
    weft_prefetch output = {0};
    if (pass->next_c)
        output.quota = weft_divide_up((int64_t)is.rows * is.columns, block->stretch_count);
    for (const weft_column *columns = part->columns; columns < part->columns_end;
         columns += is.columns)
        for (const weft_row *rows = part->rows; rows < part->rows_end; rows += is.rows) {
            if (pass->next_c)
                output.now = list_output(is, block, pass, rows, columns, lines);
            WEFT_UNROLL
            for (int j = 0; j < is.columns; j++)
                t.b[j] = columns[j].b;
            WEFT_UNROLL
            for (int i = 0; i < is.rows; i++) {
                t.a[i] = rows[i].a;
                if (is.panel)
                    t.a_ahead[i] = rows[i].a + A_DISTANCE * block->a_step;
                t.b_rows[i] = rows[i].b;
                WEFT_UNROLL
                for (int j = 0; j < is.columns * PARTS; j++)
                    t.sums[i][j / PARTS][j % PARTS] = (vector){0};
            }
            t.a_bytes = rows->lanes * SIZE;
            add_stretches(is, &t, block, pass, &output);
            put_microtile(is, &t, block, pass, rows, columns);
        }
}

/* One function per form and size. Those that WEFT_MICROTILE_EXISTS rules out are empty and unused.
 */
typedef void coverer(const weft_block *block, weft_pass *pass, const area *part);

#define EACH_HEIGHT(X, form, columns)                                                              \
    X(form, 1, columns) X(form, 2, columns) X(form, 3, columns) X(form, 4, columns)
#define TWO_WIDTHS(X, form) EACH_HEIGHT(X, form, 1) EACH_HEIGHT(X, form, 2)
#define FOUR_WIDTHS(X, form) TWO_WIDTHS(X, form) EACH_HEIGHT(X, form, 3) EACH_HEIGHT(X, form, 4)
#define SIX_WIDTHS(X, form) FOUR_WIDTHS(X, form) EACH_HEIGHT(X, form, 5) EACH_HEIGHT(X, form, 6)
#define EACH_MICROTILE(X) SIX_WIDTHS(X, OUTER) FOUR_WIDTHS(X, DOT) TWO_WIDTHS(X, LANES)
#define DEFINE_COVERER(form, rows, columns)                                                        \
    static void cover_##form##_##rows##x##columns(const weft_block *block, weft_pass *pass,        \
                                                  const area *part)                                \
    {                                                                                              \
        if (WEFT_MICROTILE_EXISTS(WEFT_FORM_##form, REGISTERS, PARTS, rows, columns))              \
            cover((build){WEFT_FORM_##form, rows, columns, false, false}, block, pass, part);      \
    }
#define LIST_COVERER(form, rows, columns)                                                          \
    [WEFT_FORM_##form][(columns)-1][(rows)-1] = cover_##form##_##rows##x##columns,

EACH_MICROTILE(DEFINE_COVERER)

static coverer *const coverers[WEFT_FORM_END][WEFT_MICROTILE_COLUMNS][WEFT_MICROTILE_ROWS] = {
    EACH_MICROTILE(LIST_COVERER)};

#define DEFINE_PANEL_COVERER(name, rows, straddles)                                                \
    static void name(const weft_block *block, weft_pass *pass, const area *part)                   \
    {                                                                                              \
        if (HAS_PANELS && (!(straddles) || WEFT_VECTOR_BYTES == WEFT_LINE))                        \
            cover((build){WEFT_FORM_OUTER, rows, PANEL, true, straddles}, block, pass, part);      \
    }

DEFINE_PANEL_COVERER(cover_panel_1, 1, false)
DEFINE_PANEL_COVERER(cover_panel_2, 2, false)
DEFINE_PANEL_COVERER(cover_panel_3, 3, false)
DEFINE_PANEL_COVERER(cover_panel_straddling, 3, true)

/* By height. Vectors that straddle lines reach into one more, which must be prefetched too. */
static coverer *const *panel_coverers(const weft_block *block, const weft_pass *pass)
{
    static coverer *const tables[2][WEFT_PANEL_ROWS] = {
        {cover_panel_1, cover_panel_2, cover_panel_3},
        {cover_panel_1, cover_panel_2, cover_panel_straddling}};
    uintptr_t bits =
        (uintptr_t)pass->a | (uintptr_t)(block->a_step | block->rows[block->row_count - 1].a);
    return tables[bits % WEFT_LINE != 0 && WEFT_VECTOR_BYTES == WEFT_LINE];
}

/* Walks `bands` bands of `width` columns, each from top to bottom while its B is in cache. */
static const weft_column *cover_bands(coverer *const *by_height, const weft_block *block,
                                      weft_pass *pass, const weft_column *columns, int64_t bands,
                                      int width)
{
    const weft_heights heights = block->heights;
    const weft_row *end = block->rows + block->row_count, *edge = block->rows + heights.edge;
    const weft_column *last = columns + bands * width;
    for (int64_t step = edge < end ? width : bands * width; columns < last; columns += step) {
        by_height[heights.tall - 1](block, pass,
                                    &(area){block->rows, edge, columns, columns + step});
        if (edge < end)
            by_height[heights.rest - 1](block, pass, &(area){edge, end, columns, columns + step});
    }
    return last;
}

/* Outside the panels, bands differ in width by at most one, since a narrow one would run slowly. */
static void multiply(const weft_block *block, weft_pass *pass)
{
    const weft_form form = block->form;
    int columns = (int)block->column_count;
    const weft_column *next = block->columns;
    if (block->panels) {
        next = cover_bands(panel_coverers(block, pass), block, pass, next, columns / PANEL, PANEL);
        if ((columns %= PANEL) == 0)
            return;
    }
    if (columns <= block->microtile_columns && block->heights.edge == block->row_count) {
        coverers[form][columns - 1][block->heights.tall - 1](
            block, pass,
            &(area){block->rows, block->rows + block->row_count, next, next + columns});
        return;
    }
    int bands = (columns + block->microtile_columns - 1) / block->microtile_columns;
    int width = columns / bands, wider = columns % bands;
    if (wider)
        next = cover_bands(coverers[form][width], block, pass, next, wider, width + 1);
    cover_bands(coverers[form][width - 1], block, pass, next, bands - wider, width);
}
