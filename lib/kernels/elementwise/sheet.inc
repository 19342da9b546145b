/* The leaves of sheet.h for one real type. See type.inc. */

WEFT_INLINE weft_vector_f64 TYPED(load_wide)(const char *address, int64_t count, bool as_integers)
{
    weft_vector part;
    if (count < WIDE) {
        part = load_up_to(address, count * SIZE);
        address = (const char *)&part;
    }
#ifdef IS_FLOATING
    (void)as_integers;
    return SIZE == 8 ? (weft_vector_f64)weft_load(address) : weft_widen_floats(address);
#else
    typedef TYPED(wide) wides __attribute__((vector_size(WEFT_VECTOR_BYTES)));
    if (SIZE == 8)
        return as_integers ? (weft_vector_f64)weft_load(address)
                           : __builtin_convertvector((wides)weft_load(address), weft_vector_f64);
    /* With its sign bit flipped, a signed number is an unsigned one that is larger by that bit. An
     * unsigned one in the low bits of 2^52 adds its value to that. */
    const uint64_t sign = (ELEMENT)-1 > 0 ? 0 : ((UNSIGNED)-1 >> 1) + UINT64_C(1);
    weft_vector_u64 wide = weft_widen_integers(address, SIZE);
    return as_integers
               ? (weft_vector_f64)((wide ^ sign) - sign)
               : (weft_vector_f64)(wide ^ (sign | UINT64_C(0x433) << 52)) - (0x1p52 + (double)sign);
#endif
}

#define DEFINE_SUMS(along, across, kind)                                                           \
    static void TYPED(along)(const weft_sheet *sheet, const weft_totals *totals)                   \
    {                                                                                              \
        sum_along((summation){kind, TYPED(load_wide), SIZE}, *sheet, *totals);                     \
    }                                                                                              \
    static void TYPED(across)(const weft_sheet *sheet, const weft_totals *totals)                  \
    {                                                                                              \
        sum_across((summation){kind, TYPED(load_wide), SIZE}, *sheet, *totals);                    \
    }
#ifndef IS_FLOATING
DEFINE_SUMS(sum_along, sum_across, WEFT_SUM)
#endif
DEFINE_SUMS(mean_along, mean_across, WEFT_MEAN)
DEFINE_SUMS(variance_along, variance_across, WEFT_VARIANCE)
DEFINE_SUMS(norm_along, norm_across, WEFT_NORM)
#undef DEFINE_SUMS

static void TYPED(extreme_along)(const weft_sheet *sheet, const weft_totals *totals)
{
    ELEMENT *best = (ELEMENT *)totals->value + sheet->first;
    for (int64_t i = 0; i < sheet->results; i++) {
        weft_element extreme;
        memcpy(&extreme, best + i, SIZE);
        TYPED(extreme)(sheet->data + i * sheet->stride, sheet->terms, sheet->largest, &extreme);
        memcpy(best + i, &extreme, SIZE);
    }
}

WEFT_INLINE int64_t TYPED(least_lane)(MASK a)
{
    UNSIGNED lanes[LANES], least = (UNSIGNED)-1;
    memcpy(lanes, &a, sizeof a);
    for (int lane = 0; lane < LANES; lane++)
        least = lanes[lane] < least ? lanes[lane] : least;
    return (int64_t)least;
}

/* The number of the first extreme. A lane keeps the number of its own, unless it is a byte. */
WEFT_INLINE int64_t TYPED(first_best)(const ELEMENT *x, int64_t count, bool largest)
{
    if (SIZE == 1) {
        ELEMENT best = TYPED(best_of)(x[0], x, count, largest);
        return (const ELEMENT *)memchr(x, (UNSIGNED)best, (size_t)count) - x;
    }
    if (count >= LANES) {
        VECTOR top = (VECTOR)weft_load(x);
        MASK nans = TYPED(nan_lanes)(top), starts = {0}, lanes = {0};
        prefetch_bytes(x, RUN_DISTANCE, 1);
        for (int64_t next = LANES; next < count; next += LANES) {
            int64_t i = weft_min(next, count - LANES);
            prefetch_bytes(x + next, RUN_DISTANCE, 1);
            VECTOR y = (VECTOR)weft_load(x + i);
            MASK wins = (MASK)(largest ? y > top : y < top);
            starts = (starts & ~wins) | ((UNSIGNED)i & wins);
            top = TYPED(better_lanes)(top, y, largest);
            nans |= TYPED(nan_lanes)(y);
        }
        WEFT_UNROLL
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] = (UNSIGNED)lane;
        MASK numbers = (starts + lanes) | (MASK)(top != TYPED(best_lane)(top, largest));
        if (!weft_any((weft_vector)nans))
            return TYPED(least_lane)(numbers);
    }
    int64_t first = 0;
    for (int64_t i = 1; i < count && !TYPED(is_nan)(x[first]); i++)
        first = TYPED(beats)(x[i], x[first], largest) ? i : first;
    return first;
}

static void TYPED(locate_along)(const weft_sheet *sheet, const weft_totals *totals)
{
    ELEMENT *best = (ELEMENT *)totals->value + sheet->first;
    int64_t *position = totals->position + sheet->first;
    for (int64_t i = 0; i < sheet->results; i++) {
        const ELEMENT *x = (const void *)(sheet->data + i * sheet->stride);
        int64_t first = sheet->largest ? TYPED(first_best)(x, sheet->terms, true)
                                       : TYPED(first_best)(x, sheet->terms, false);
        int64_t at = sheet->position + first * sheet->step;
        if (TYPED(beats)(x[first], best[i], sheet->largest) ||
            (at < position[i] && !TYPED(beats)(best[i], x[first], sheet->largest))) {
            best[i] = x[first];
            position[i] = at;
        }
    }
}

/* Takes `rows` terms of `count` results into `best`. Each lane of the result is 0, or one more than
 * the row of the term that won. The bits in `flip` turn the smallest into the largest. */
WEFT_INLINE MASK TYPED(best_in_columns)(const char *x, int64_t stride, scout *ahead, int64_t rows,
                                        int64_t count, UNSIGNED flip, ELEMENT *best)
{
    MASK top = (MASK)load_up_to(best, count * SIZE) ^ flip, winners = {0}, number = {0};
    WEFT_KEEP_LOOP
    for (int64_t row = 0; row < rows; row++) {
        advance(ahead, WEFT_VECTOR_BYTES);
        MASK next = (MASK)load_up_to(x + row * stride, count * SIZE) ^ flip, same = top;
        MASK stays = (MASK)(((VECTOR)next <= (VECTOR)top) | ((VECTOR)top != (VECTOR)same));
        number += 1;
        top = (top & stays) | (next & ~stays);
        winners = (winners & stays) | (number & ~stays);
    }
    store_up_to(best, (weft_vector)(top ^ flip), count * SIZE);
    return winners;
}

WEFT_INLINE void TYPED(note_winners)(MASK winners, int64_t count, int64_t before, int64_t step,
                                     int64_t *position)
{
    UNSIGNED rows[LANES];
    memcpy(rows, &winners, sizeof rows);
    for (int64_t i = 0; i < count; i += WIDE) {
        int64_t bytes = 8 * weft_min(WIDE, count - i);
        weft_vector_u64 row =
            SIZE == 8 ? (weft_vector_u64)winners : weft_widen_integers(rows + i, SIZE);
        weft_vector_u64 stays = (weft_vector_u64)(row == 0);
        weft_vector_u64 old = (weft_vector_u64)load_up_to(position + i, bytes);
        weft_vector_u64 at = (uint64_t)before + row * (uint64_t)step;
        store_up_to(position + i, (weft_vector)((old & stays) | (at & ~stays)), bytes);
    }
}

/* The last vector steps back to end with the results, since a repeat changes nothing. */
WEFT_INLINE void TYPED(best_across)(weft_sheet sheet, weft_totals totals, int64_t count,
                                    bool locates)
{
#ifdef IS_FLOATING
    const UNSIGNED flip = sheet.largest ? 0 : ~((UNSIGNED)-1 >> 1);
#else
    const UNSIGNED flip = sheet.largest ? 0 : (UNSIGNED)-1;
#endif
    /* Positions cost more to update than narrower values do. */
    const int rows = locates && SIZE < 8 ? 2 * ROWS : ROWS;
    for (int64_t row = 0; row < sheet.terms; row += rows) {
        scout ahead = scout_after(&sheet, row, rows, SIZE);
        for (int64_t next = 0; next < sheet.results; next += LANES) {
            int64_t i = weft_min(next, sheet.results - count), at = sheet.first + i;
            MASK winners = TYPED(best_in_columns)(
                sheet.data + row * sheet.stride + i * SIZE, sheet.stride, &ahead,
                weft_min(rows, sheet.terms - row), count, flip, (ELEMENT *)totals.value + at);
            if (locates)
                TYPED(note_winners)
            (winners, count, sheet.position + (row - 1) * sheet.step, sheet.step,
             totals.position + at);
        }
    }
}

static void TYPED(best_across_few)(const weft_sheet *sheet, const weft_totals *totals, bool locates)
{
    TYPED(best_across)(*sheet, *totals, sheet->results, locates);
}

static void TYPED(extreme_across)(const weft_sheet *sheet, const weft_totals *totals)
{
    if (sheet->results < LANES)
        TYPED(best_across_few)(sheet, totals, false);
    else
        TYPED(best_across)(*sheet, *totals, LANES, false);
}

static void TYPED(locate_across)(const weft_sheet *sheet, const weft_totals *totals)
{
    if (sheet->results < LANES)
        TYPED(best_across_few)(sheet, totals, true);
    else
        TYPED(best_across)(*sheet, *totals, LANES, true);
}
