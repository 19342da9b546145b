/* The microtile, written once for every form and size. */

/* Constants once inlined, and so passed by value. */
typedef struct build {
    weft_form form;
    int rows, columns;
    bool panel;
    bool straddles; /* the vectors of A begin within lines */
} build;

/* What stays in registers. */
typedef struct microtile {
    int64_t a[WEFT_MICROTILE_ROWS], b_rows[WEFT_MICROTILE_ROWS], b[MOST_COLUMNS];
    int64_t distance; /* as in the block */
    int a_bytes;      /* in use, if masks_a() */
    int64_t a_ahead[WEFT_PANEL_ROWS];
    vector sums[WEFT_MICROTILE_ROWS][MOST_COLUMNS][PARTS];
} microtile;

/* Where a vector is a whole line, every load of a term misses the first-level cache, and the
 * hardware does not fetch far enough ahead. A panel's microtile asks this many terms early. */
enum { A_DISTANCE = 8, B_DISTANCE = 16 };

WEFT_INLINE void fetch_terms(build is, const microtile *t, const char *a, const char *b)
{
    if (is.columns == 1 && is.form != WEFT_FORM_LANES && t->distance) {
        WEFT_UNROLL
        for (int i = 0; i < is.rows; i++)
            __builtin_prefetch(a + t->distance + t->a[i]);
    }
    if (!is.panel || WEFT_VECTOR_BYTES < WEFT_LINE)
        return;
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++)
        __builtin_prefetch(a + t->a_ahead[i]);
    if (is.straddles)
        __builtin_prefetch(a + t->a_ahead[is.rows - 1] + WEFT_LINE - 1);
    __builtin_prefetch(b + B_DISTANCE * WEFT_LINE);
}

/* A microtile of one row has time to spare for a mask, so a partial vector of A needs no packing.
 */
WEFT_INLINE bool masks_a(build is)
{
    return WEFT_HAS_MASKS && is.form == WEFT_FORM_OUTER && is.rows == 1;
}

WEFT_INLINE vector load_some(const char *address, int bytes)
{
    return (vector)(bytes ? weft_load_first(address, bytes) : weft_load(address));
}

WEFT_INLINE vector load_factor(weft_form form, const char *b, int64_t part, int bytes)
{
    if (form == WEFT_FORM_OUTER)
        return broadcast(b + part * sizeof(PART));
    return factor_of(load_some(b, bytes), part);
}

/* Adds one term to every sum. `bytes` is 0 for whole vectors. */
WEFT_INLINE void add_term(build is, microtile *t, const char *a, const char *b, int bytes)
{
    vector left[WEFT_MICROTILE_ROWS];
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++)
        left[i] = masks_a(is) ? (vector)weft_load_first(a + t->a[i], t->a_bytes)
                              : load_some(a + t->a[i], bytes);
    WEFT_UNROLL
    for (int j = 0; j < is.columns * PARTS; j++) {
        const char *column = b + (is.panel ? j / PARTS * SIZE : t->b[j / PARTS]);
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

/* The present term of a stretch. */
typedef struct cursor {
    const char *a, *b;
    int64_t a_step, b_step;
} cursor;

/* Loops over this are not unrolled: that is no faster, and gcc then spills offsets and sums. */
WEFT_INLINE void advance(build is, microtile *t, cursor *at)
{
    fetch_terms(is, t, at->a, at->b);
    add_term(is, t, at->a, at->b, 0);
    at->a += at->a_step;
    at->b += at->b_step;
    /* Keeps the compiler from giving each row and column a moving pointer of its own. */
    __asm__("" : "+r"(at->a), "+r"(at->b));
}

/* Does a term for each line that it asks for, out of `left`. Returns how many are then left. */
WEFT_INLINE int64_t advance_fetching(build is, microtile *t, cursor *at, weft_prefetch *prefetch,
                                     int64_t left)
{
    if (is.rows * is.columns * PARTS < WEFT_PACED_SUMS) {
        fetch_ahead(prefetch);
        return left;
    }
    if (!prefetch->now.next || prefetch->delay-- > 0)
        return left;
    weft_line_list lines = take_lines(prefetch);
    for (; lines.end - lines.next > left; lines.next++)
        weft_prefetch_line(lines.base, *lines.next);
    left -= lines.end - lines.next;
    WEFT_KEEP_LOOP
    for (; lines.next != lines.end; lines.next++) {
        weft_prefetch_line(lines.base, *lines.next);
        advance(is, t, at);
    }
    return left;
}

WEFT_INLINE void add_stretches(build is, microtile *t, const weft_block *block, weft_pass *pass,
                               weft_prefetch *output)
{
    const bool dot = is.form == WEFT_FORM_DOT;
    cursor at = {.a_step = dot ? WEFT_VECTOR_BYTES : block->a_step,
                 .b_step = dot || is.panel ? WEFT_VECTOR_BYTES : block->b_step};
    const weft_stretch *stretch = block->stretches, *end = stretch + block->stretch_count;
    do {
        at.a = pass->a + stretch->a;
        at.b = pass->b + stretch->b + (is.panel ? t->b[0] : 0);
        int64_t left = dot ? stretch->length / LANES : stretch->length;
        left = advance_fetching(is, t, &at, &pass->prefetch, left);
        left = advance_fetching(is, t, &at, output, left);
        WEFT_KEEP_LOOP
        for (; left > 0; left--)
            advance(is, t, &at);
        if (dot && stretch->length % LANES)
            add_term(is, t, at.a, at.b, (int)(stretch->length % LANES) * SIZE);
    } while (++stretch < end);
}

typedef enum writing { STORE, STREAM, UPDATE } writing;

/* Whether a microtile writes partial vectors itself. Without masks that takes many instructions,
 * which only the microtiles of an output whose fastest mode is shorter than a vector are worth. */
WEFT_INLINE bool has_masks(build is)
{
    return WEFT_HAS_MASKS || (is.form == WEFT_FORM_OUTER && is.rows == 1);
}

WEFT_INLINE void put_regular(build is, const vector *values, writing how,
                             const weft_scaling *scaling, char *c, const weft_row *rows,
                             const weft_column *columns)
{
    int64_t offsets[WEFT_MICROTILE_ROWS];
    int bytes[WEFT_MICROTILE_ROWS];
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++) {
        offsets[i] = rows[i].c;
        bytes[i] = rows[i].lanes * SIZE;
    }
    WEFT_UNROLL
    for (int j = 0; j < is.columns; j++) {
        char *column = c + columns[j].c;
        WEFT_UNROLL
        for (int i = 0; i < is.rows; i++) {
            char *to = column + offsets[i];
            vector value = values[i * is.columns + j];
            if (how == UPDATE)
                value = plus_beta(
                    scaling, value,
                    (vector)(has_masks(is) ? weft_load_first(to, bytes[i]) : weft_load(to)));
            if (how == STREAM)
                weft_stream(to, (weft_vector)value);
            else if (has_masks(is))
                weft_store_first(to, (weft_vector)value, bytes[i]);
            else
                weft_store(to, (weft_vector)value);
        }
    }
}

WEFT_INLINE bool is_regular(build is, const weft_block *block, const weft_pass *pass,
                            const weft_row *rows)
{
    if (is.form == WEFT_FORM_DOT || block->regular)
        return is.form != WEFT_FORM_DOT;
    for (int i = 0; i < is.rows; i++)
        if (rows[i].scattered || (rows[i].lanes != LANES && (!has_masks(is) || pass->stream)))
            return false;
    return true;
}

WEFT_INLINE void put_microtile(build is, const microtile *t, const weft_block *block,
                               const weft_pass *pass, const weft_row *rows,
                               const weft_column *columns)
{
    const weft_scaling *scaling = pass->scaling;
    vector values[WEFT_MICROTILE_ROWS * MOST_COLUMNS];
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++) {
        WEFT_UNROLL
        for (int j = 0; j < is.columns; j++) {
            vector value = join(scaling, t->sums[i][j]);
            values[i * is.columns + j] = is.form == WEFT_FORM_DOT ? add_lanes(value) : value;
        }
    }
    if (!scaling->alpha_is_one) {
        WEFT_UNROLL
        for (int i = 0; i < is.rows * is.columns; i++)
            values[i] = times(values[i], &scaling->alpha);
    }
    if (!is_regular(is, block, pass, rows)) {
        /* Only this copy has its address taken, so `values` can stay in registers. */
        vector spilled[WEFT_MICROTILE_ROWS * MOST_COLUMNS];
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

/* Lists these rows of C one band of columns later, which at the end is in the next block. */
WEFT_INLINE weft_line_list list_output(build is, const weft_block *block, const weft_pass *pass,
                                       const weft_row *rows, const weft_column *columns,
                                       int64_t *lines)
{
    const weft_column *last = block->columns + block->column_count - is.columns;
    const char *c = columns == last ? pass->next_c : pass->c;
    columns = columns == last ? block->columns : columns + weft_min(is.columns, last - columns);
    int64_t *next = lines;
    WEFT_UNROLL
    for (int j = 0; j < is.columns; j++) {
        WEFT_UNROLL
        for (int i = 0; i < is.rows; i++)
            *next++ = columns[j].c + rows[i].c;
    }
    return (weft_line_list){c + WEFT_VECTOR_BYTES - 1, lines, next};
}
