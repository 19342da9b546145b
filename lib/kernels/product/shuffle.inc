/* The lanes form for vectors whose lanes lie near each other in the inputs, but not side by side.
 * They are picked out in registers, so nothing is packed. */

WEFT_INLINE vector pick(const weft_picking *picking, const char *from, int windows)
{
    return (vector)weft_pick(from, picking->words, weft_load(picking->index), windows);
}

/* Constants once inlined, and so passed by value. */
typedef struct picker {
    int a_windows, b_windows;
    bool shares_b;
} picker;

WEFT_INLINE void sum_bundle(picker is, const weft_block *block, const weft_bundle *bundle,
                            const char *a, const char *b, vector sums[WEFT_BUNDLE][PARTS])
{
    const weft_pattern *pattern = bundle->pattern;
    const weft_stretch *term = block->stretches, *end = term + block->stretch_count;
    WEFT_UNROLL
    for (int i = 0; i < WEFT_BUNDLE * PARTS; i++)
        sums[i / PARTS][i % PARTS] = (vector){0};
    WEFT_KEEP_LOOP
    do {
        vector right = {0};
        WEFT_UNROLL
        for (int i = 0; i < WEFT_BUNDLE; i++) {
            vector left = pick(&pattern->a, a + term->a + bundle->a[i], is.a_windows);
            if (i == 0 || !is.shares_b)
                right = pick(&pattern->b, b + term->b + bundle->b[i], is.b_windows);
            WEFT_UNROLL
            for (int part = 0; part < PARTS; part++)
                sums[i][part] = FMA(left, factor_of(right, part), sums[i][part]);
        }
    } while (++term < end);
}

/* A bundle may name a vector twice, so all of C is read before any is written. */
WEFT_INLINE void put_bundle(const weft_bundle *bundle, vector sums[WEFT_BUNDLE][PARTS],
                            const weft_pass *pass, char *c)
{
    const weft_scaling *scaling = pass->scaling;
    const int bytes = bundle->pattern->lanes * SIZE;
    vector values[WEFT_BUNDLE];
    WEFT_UNROLL
    for (int i = 0; i < WEFT_BUNDLE; i++)
        values[i] = join(scaling, sums[i]);
    if (!scaling->alpha_is_one) {
        WEFT_UNROLL
        for (int i = 0; i < WEFT_BUNDLE; i++)
            values[i] = times(values[i], &scaling->alpha);
    }
    if (!scaling->beta_is_zero) {
        WEFT_UNROLL
        for (int i = 0; i < WEFT_BUNDLE; i++)
            values[i] =
                plus_beta(scaling, values[i], (vector)weft_load_first(c + bundle->c[i], bytes));
    }
    if (pass->stream && bundle->whole_lines) {
        WEFT_UNROLL
        for (int i = 0; i < WEFT_BUNDLE; i++)
            weft_stream(c + bundle->c[i], (weft_vector)values[i]);
        return;
    }
    WEFT_UNROLL
    for (int i = 0; i < WEFT_BUNDLE; i++)
        weft_store_first(c + bundle->c[i], (weft_vector)values[i], bytes);
}

WEFT_INLINE void multiply_bundle(picker is, const weft_block *block, const weft_bundle *bundle,
                                 weft_pass *pass)
{
    const weft_column *column = block->columns, *end = column + block->column_count;
    do {
        fetch_ahead(&pass->prefetch);
        if (pass->next_c) {
            WEFT_UNROLL
            for (int i = 0; i < WEFT_BUNDLE; i++)
                weft_prefetch_line(pass->next_c + column->c, bundle->c[i]);
        }
        vector sums[WEFT_BUNDLE][PARTS];
        sum_bundle(is, block, bundle, pass->a, pass->b + column->b, sums);
        put_bundle(bundle, sums, pass, pass->c + column->c);
    } while (++column < end);
}

WEFT_INLINE void multiply_with(int a_windows, const weft_block *block, const weft_bundle *bundle,
                               weft_pass *pass)
{
    if (bundle->shares_b)
        multiply_bundle((picker){a_windows, WEFT_B_WINDOWS, true}, block, bundle, pass);
    else if (bundle->pattern->b.windows == 1)
        multiply_bundle((picker){a_windows, 1, false}, block, bundle, pass);
    else
        multiply_bundle((picker){a_windows, WEFT_B_WINDOWS, false}, block, bundle, pass);
}

static void multiply_bundles(const weft_block *block, weft_pass *pass)
{
    const weft_bundle *end = block->bundles + block->bundle_count;
    for (const weft_bundle *bundle = block->bundles; bundle < end; bundle++) {
        if (bundle->pattern->a.windows == 1)
            multiply_with(1, block, bundle, pass);
        else if (bundle->pattern->a.windows == 2)
            multiply_with(2, block, bundle, pass);
        else
            multiply_with(WEFT_A_WINDOWS, block, bundle, pass);
    }
}
