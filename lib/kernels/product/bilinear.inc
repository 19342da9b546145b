/* The leaf of bilinear.h. A microtile has a column for each form. */

WEFT_INLINE void put_forms(outline is, const weft_bilinear *now, const weft_scaling *scaling,
                           bool scales, const char *x, const char *y, char *c)
{
    const int64_t last = (int64_t)(is.rows - 1) * WEFT_VECTOR_BYTES;
    const int rest = (int)(now->bytes - last);
    const weft_vector keep = first_bytes(rest);
    strided_sums products = {0}, dots = {0};
    const char *matrix = now->matrix;
    int64_t left = now->terms;
    WEFT_KEEP_LOOP
    do {
        add_strided_term(is, products, matrix, x, (weft_offsets){.a = last}, now->step.a);
        matrix += last + WEFT_VECTOR_BYTES;
        x += now->x_term;
    } while (--left != 0);
    WEFT_UNROLL
    for (int j = 0; j < is.columns; j++, y += now->step.b) {
        vector end = products[is.rows - 1][j][0] * load_some(y + last, is.loose ? 0 : rest);
        vector sum = (vector)((weft_vector)end & keep);
        WEFT_UNROLL
        for (int64_t i = 0; i < is.rows - 1; i++)
            sum = FMA(products[i][j][0], (vector)weft_load(y + i * WEFT_VECTOR_BYTES), sum);
        dots[j][0][0] = sum;
    }
    put_strided((outline){WEFT_ROWS_DOTS, is.columns, 1, false}, dots, scaling, scales, c,
                now->step.c, 0, 0);
}

WEFT_INLINE void repeat_forms(int rows, const weft_bilinear *forms, const weft_scaling *scaling,
                              const char *x, const char *y, char *c)
{
    /* A copy, which the stores cannot alias, stays in registers. */
    const weft_bilinear now = *forms;
    const bool scales = !scaling->alpha_is_one || !scaling->beta_is_zero;
    for (int64_t done = 0; done < now.count;) {
        const char *own_x = x + done * now.step.a, *own_y = y + done * now.step.b;
        char *own_c = c + done * now.step.c;
        const int columns = now.count - done >= WEFT_STRIDED_ROWS ? WEFT_STRIDED_ROWS : 1;
        if (columns == 1)
            put_forms((outline){WEFT_ROWS_VECTORS, rows, 1, false}, &now, scaling, scales, own_x,
                      own_y, own_c);
        else if (now.loose)
            put_forms((outline){WEFT_ROWS_VECTORS, rows, WEFT_STRIDED_ROWS, true}, &now, scaling,
                      scales, own_x, own_y, own_c);
        else
            put_forms((outline){WEFT_ROWS_VECTORS, rows, WEFT_STRIDED_ROWS, false}, &now, scaling,
                      scales, own_x, own_y, own_c);
        done += columns;
    }
}

enum { HAS_BILINEAR = HAS_UNROLLED && PARTS == 1 };

static void add_forms(const weft_bilinear *forms, const weft_scaling *scaling, const char *x,
                      const char *y, char *c)
{
    if (!HAS_BILINEAR)
        return;
    if (forms->bytes <= WEFT_VECTOR_BYTES)
        repeat_forms(1, forms, scaling, x, y, c);
    else if (forms->bytes <= 2 * (int64_t)WEFT_VECTOR_BYTES)
        repeat_forms(2, forms, scaling, x, y, c);
    else
        repeat_forms(WEFT_BILINEAR_VECTORS, forms, scaling, x, y, c);
}
