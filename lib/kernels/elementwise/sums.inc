/* The sums over a sheet (see sheet.h), for any type. They run in lanes of 64 bits: as integers for
 * WEFT_SUM, and otherwise in double. sheet.inc gives each type's way to load such lanes. */

enum {
    WIDE = WEFT_WIDE_LANES,
    CHAINS = 4, /* vectors that are added side by side, to hide the latency of an addition */
    ROWS = 4    /* terms that are read side by side, between two updates of the totals */
};

/* Loads up to WIDE elements, and zeros. */
typedef weft_vector_f64 wide_load(const char *address, int64_t count, bool as_integers);

typedef struct summation {
    weft_reduction kind;
    wide_load *load;
    int64_t size;
} summation;

typedef struct moments {
    weft_vector_f64 value, squares;
} moments;

WEFT_INLINE weft_vector_f64 wide_add(summation how, weft_vector_f64 a, weft_vector_f64 b)
{
    return how.kind == WEFT_SUM ? (weft_vector_f64)((weft_vector_u64)a + (weft_vector_u64)b)
                                : a + b;
}

WEFT_INLINE moments add_moments(summation how, moments a, moments b)
{
    return (moments){wide_add(how, a.value, b.value), a.squares + b.squares};
}

/* Where `count` leaves lanes empty, `basis` is 0. */
WEFT_INLINE void take_terms(summation how, const char *address, int64_t count,
                            weft_vector_f64 basis, moments *sums)
{
    weft_vector_f64 x = how.load(address, count, how.kind == WEFT_SUM);
    if (how.kind == WEFT_NORM) {
        sums->value = weft_fma_f64(x * basis, x * basis, sums->value);
        return;
    }
    if (how.kind == WEFT_VARIANCE) {
        x -= basis;
        sums->squares = weft_fma_f64(x, x, sums->squares);
    }
    sums->value = wide_add(how, sums->value, x);
}

WEFT_INLINE weft_vector_f64 load_totals(const void *array, int64_t at, int64_t count)
{
    return (weft_vector_f64)load_up_to((const double *)array + at, 8 * count);
}

WEFT_INLINE void add_to_totals(summation how, const weft_totals *totals, int64_t at, int64_t count,
                               moments sums)
{
    sums.value = wide_add(how, load_totals(totals->value, at, count), sums.value);
    store_up_to((double *)totals->value + at, (weft_vector)sums.value, 8 * count);
    if (how.kind != WEFT_VARIANCE)
        return;
    sums.squares += load_totals(totals->squares, at, count);
    store_up_to(totals->squares + at, (weft_vector)sums.squares, 8 * count);
}

WEFT_INLINE bool has_basis(summation how)
{
    return how.kind == WEFT_NORM || how.kind == WEFT_VARIANCE;
}

/* Every lane of the result has the sum. */
WEFT_INLINE weft_vector_f64 add_lanes(summation how, weft_vector_f64 a)
{
    WEFT_UNROLL
    for (int step = 1; step <= 3; step++)
        if (WEFT_VECTOR_BYTES >> step >= 8)
            a = wide_add(how, a,
                         (weft_vector_f64)swap_groups((weft_vector)a, WEFT_VECTOR_BYTES >> step));
    return a;
}

WEFT_INLINE moments sum_fiber(summation how, const char *x, int64_t terms, weft_vector_f64 basis)
{
    static const int64_t lanes[] = {0, 1, 2, 3, 4, 5, 6, 7};
    moments sums[CHAINS] = {0};
    for (; terms >= CHAINS * WIDE; terms -= CHAINS * WIDE) {
        prefetch_bytes(x, RUN_DISTANCE, CHAINS * WIDE * how.size);
        WEFT_UNROLL
        for (int k = 0; k < CHAINS; k++, x += WIDE * how.size)
            take_terms(how, x, WIDE, basis, &sums[k]);
    }
    prefetch_bytes(x, RUN_DISTANCE, CHAINS * WIDE * how.size);
    for (; terms >= WIDE; terms -= WIDE, x += WIDE * how.size)
        take_terms(how, x, WIDE, basis, &sums[0]);
    weft_vector_u64 filled = -(((weft_vector_u64)weft_load(lanes) - (uint64_t)terms) >> 63);
    if (terms > 0)
        take_terms(how, x, terms, (weft_vector_f64)((weft_vector_u64)basis & filled), &sums[1]);
    return add_moments(how, add_moments(how, sums[0], sums[1]), add_moments(how, sums[2], sums[3]));
}

WEFT_INLINE void sum_along(summation how, weft_sheet sheet, weft_totals totals)
{
    for (int64_t i = 0, at = sheet.first; i < sheet.results; i++, at++) {
        if (how.kind == WEFT_VARIANCE && sheet.starts)
            totals.basis[at] = how.load(sheet.data + i * sheet.stride, 1, false)[0];
        weft_vector_f64 basis = (has_basis(how) ? totals.basis[at] : 0) - (weft_vector_f64){0};
        moments sums = sum_fiber(how, sheet.data + i * sheet.stride, sheet.terms, basis);
        if (how.kind == WEFT_SUM)
            ((uint64_t *)totals.value)[at] += ((weft_vector_u64)add_lanes(how, sums.value))[0];
        else
            ((double *)totals.value)[at] += add_lanes(how, sums.value)[0];
        if (how.kind == WEFT_VARIANCE)
            totals.squares[at] += add_lanes(how, sums.squares)[0];
    }
}

/* Where the prefetches of a sheet have got to. They go through the coming rows one by one, which
 * memory serves faster than the order in which they are read. */
typedef struct scout {
    const char *row;
    int64_t done, bytes, stride;
} scout;

/* It starts at the next rows, or further on if they are short. */
WEFT_INLINE scout scout_after(const weft_sheet *sheet, int64_t row, int rows, int64_t size)
{
    int64_t bytes = sheet->results * size;
    int64_t ahead = sheet->stride == bytes ? weft_max(rows * bytes, RUN_DISTANCE)
                                           : weft_min(sheet->terms, rows) * sheet->stride;
    return (scout){sheet->data + row * sheet->stride + ahead, 0, bytes, sheet->stride};
}

WEFT_INLINE void advance(scout *ahead, int64_t bytes)
{
    prefetch_bytes(ahead->row, ahead->done, bytes);
    ahead->done += bytes;
    if (ahead->done >= ahead->bytes) {
        prefetch_bytes(ahead->row, ahead->bytes - 1, 1);
        ahead->row += ahead->stride;
        ahead->done = 0;
    }
}

/* Takes `rows` terms of `vectors` times `count` results, which begin at `at` in the totals. */
WEFT_INLINE void sum_columns(summation how, const char *x, int64_t stride, scout *ahead,
                             int64_t rows, int vectors, int64_t count, const weft_totals *totals,
                             int64_t at)
{
    moments sums[CHAINS] = {0};
    weft_vector_f64 basis[CHAINS] = {0};
    WEFT_UNROLL
    for (int k = 0; k < vectors; k++)
        if (has_basis(how))
            basis[k] = load_totals(totals->basis, at + k * WIDE, count);
    WEFT_KEEP_LOOP
    for (int64_t row = 0; row < rows; row++) {
        advance(ahead, (vectors == 1 ? 2 : vectors) * WIDE * how.size);
        WEFT_UNROLL
        for (int k = 0; k < vectors; k++)
            take_terms(how, x + row * stride + k * WIDE * how.size, count, basis[k], &sums[k]);
    }
    WEFT_UNROLL
    for (int k = 0; k < vectors; k++)
        add_to_totals(how, totals, at + k * WIDE, count, sums[k]);
}

WEFT_INLINE void sum_across(summation how, weft_sheet sheet, weft_totals totals)
{
    for (int64_t row = 0; row < sheet.terms; row += ROWS) {
        scout ahead = scout_after(&sheet, row, ROWS, how.size);
        const char *x = sheet.data + row * sheet.stride;
        int64_t rows = weft_min(ROWS, sheet.terms - row), i = 0;
        for (; i + CHAINS * WIDE <= sheet.results; i += CHAINS * WIDE)
            sum_columns(how, x + i * how.size, sheet.stride, &ahead, rows, CHAINS, WIDE, &totals,
                        sheet.first + i);
        for (; i < sheet.results; i += WIDE)
            sum_columns(how, x + i * how.size, sheet.stride, &ahead, rows, 1,
                        weft_min(WIDE, sheet.results - i), &totals, sheet.first + i);
    }
}
