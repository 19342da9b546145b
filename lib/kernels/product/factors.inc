/* The leaf of factors.h. */

/* Copies, which the stores cannot alias, stay in registers. */
typedef struct factor_frame {
    vector signs[WEFT_MOST_RUNS];
    vector common; /* the product of alpha and the single elements */
    const char *runs[WEFT_MOST_RUNS];
    bool has_common;
} factor_frame;

WEFT_INLINE vector product_of(vector x, vector y)
{
    vector parts[PARTS];
    WEFT_UNROLL
    for (int part = 0; part < PARTS; part++)
        parts[part] = x * factor_of(y, part);
    return join(&(weft_scaling){.real_b = false}, parts);
}

WEFT_INLINE void take_single(factor_frame *frame, const void *address, bool conjugate)
{
    vector value;
    WEFT_UNROLL
    for (int lane = 0; lane < LANES; lane++)
        memcpy((char *)&value + (size_t)lane * SIZE, address, SIZE);
    value = with_signs(value, conjugating(conjugate));
    frame->common = frame->has_common ? product_of(frame->common, value) : value;
    frame->has_common = true;
}

WEFT_INLINE vector factors_at(int runs, const factor_frame *frame, int64_t at)
{
    vector value = with_signs((vector)weft_load(frame->runs[0] + at), frame->signs[0]);
    WEFT_UNROLL
    for (int i = 1; i < runs; i++)
        value =
            product_of(value, with_signs((vector)weft_load(frame->runs[i] + at), frame->signs[i]));
    return frame->has_common ? product_of(value, frame->common) : value;
}

/* The last vector overlaps the one before, so it reads C first. */
WEFT_INLINE void put_factors(int runs, const factor_frame *frame, const weft_scaling *scaling,
                             char *c, int64_t at, int64_t end)
{
    const int64_t last = end - WEFT_VECTOR_BYTES;
    const bool adds = !scaling->beta_is_zero;
    vector final = factors_at(runs, frame, last);
    if (adds)
        final = plus_beta(scaling, final, (vector)weft_load(c + last));
    WEFT_KEEP_LOOP
    for (; at < last; at += WEFT_VECTOR_BYTES) {
        vector value = factors_at(runs, frame, at);
        if (adds)
            value = plus_beta(scaling, value, (vector)weft_load(c + at));
        weft_store(c + at, (weft_vector)value);
    }
    weft_store(c + last, (weft_vector) final);
}

/* The ends that fill no line get a whole one more, so that they have a vector. */
WEFT_INLINE void multiply_runs(int runs, factor_frame frame, const weft_factor_list *factors,
                               const weft_scaling *scaling, char *c)
{
    const int64_t bytes = factors->bytes, head = (int64_t)(-(uintptr_t)c % WEFT_LINE);
    int64_t at = 0;
    if (factors->stream && head % SIZE == 0 && bytes >= 4 * (int64_t)WEFT_LINE) {
        at = head + WEFT_LINE;
        put_factors(runs, &frame, scaling, c, 0, at);
        WEFT_KEEP_LOOP
        for (; at + 2 * (int64_t)WEFT_LINE <= bytes; at += WEFT_LINE) {
            WEFT_UNROLL
            for (int64_t within = 0; within < WEFT_LINE; within += WEFT_VECTOR_BYTES)
                weft_stream(c + at + within, (weft_vector)factors_at(runs, &frame, at + within));
        }
    }
    put_factors(runs, &frame, scaling, c, at, bytes);
}

static void multiply_factors(const weft_factor_list *factors, const weft_scaling *scaling, char *c)
{
    factor_frame frame = {.has_common = false};
    if (!scaling->alpha_is_one)
        take_single(&frame, &scaling->alpha, false);
    for (int i = factors->runs; i < factors->count; i++)
        take_single(&frame, factors->data[i], factors->conjugate >> i & 1);
    WEFT_UNROLL
    for (int i = 0; i < WEFT_MOST_RUNS; i++) {
        frame.runs[i] = factors->data[i];
        frame.signs[i] = conjugating(factors->conjugate >> i & 1);
    }
    if (factors->runs == 1)
        multiply_runs(1, frame, factors, scaling, c);
    else if (factors->runs == 2)
        multiply_runs(2, frame, factors, scaling, c);
    else if (factors->runs == 3)
        multiply_runs(3, frame, factors, scaling, c);
    else
        multiply_runs(4, frame, factors, scaling, c);
}
