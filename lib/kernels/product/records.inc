/* Splitting records into one vector for each of their fields, and merging them again, in registers.
 * `length`, `size` and every index of a shuffle are constants once inlined.
 *
 * Each factor 2 of the length parts the even elements from the odd ones. What remains is an odd
 * number of fields. That shares no factor with the number of lanes, so the elements of one field
 * lie in different lanes: blends bring them into one vector, and a single shuffle sorts it. */

typedef weft_vector record_vectors[WEFT_LONGEST_RECORD];

WEFT_INLINE weft_vector lane_numbers(int size)
{
    return (weft_vector){WEFT_EACH_WORD(WEFT_WORD_AFTER, 0)} / (uint32_t)(size / 4);
}

/* Lane l of the result is lane lanes[l] of a followed by b. */
WEFT_INLINE weft_vector shuffle_lanes(weft_vector a, weft_vector b, weft_vector lanes, int size)
{
    const uint32_t words = (uint32_t)size / 4;
    return weft_shuffle(a, b,
                        lanes * words + (weft_vector){WEFT_EACH_WORD(WEFT_WORD_AFTER, 0)} % words);
}

/* Takes from b the lanes in which vector `number` of some records has this field. */
WEFT_INLINE weft_vector blend_field(weft_vector a, weft_vector b, uint32_t number, uint32_t field,
                                    uint32_t fields, int size)
{
    const uint32_t lanes = WEFT_VECTOR_BYTES / (uint32_t)size;
    weft_vector lane = lane_numbers(size);
    weft_vector taken = (weft_vector)((lane + number * lanes) % fields == field);
    return shuffle_lanes(a, b, lane + (taken & lanes), size);
}

WEFT_INLINE weft_vector extract_field(const weft_vector *vectors, uint32_t field, uint32_t fields,
                                      int size)
{
    const uint32_t lanes = WEFT_VECTOR_BYTES / (uint32_t)size;
    weft_vector mixed = vectors[0];
    WEFT_UNROLL
    for (uint32_t number = 1; number < fields; number++)
        mixed = blend_field(mixed, vectors[number], number, field, fields, size);
    return shuffle_lanes(mixed, mixed, (lane_numbers(size) * fields + field) % lanes, size);
}

/* The cube of an odd number is its inverse modulo 16. */
WEFT_INLINE weft_vector spread_field(weft_vector sorted, uint32_t field, uint32_t fields, int size)
{
    const uint32_t lanes = WEFT_VECTOR_BYTES / (uint32_t)size;
    return shuffle_lanes(sorted, sorted,
                         (lane_numbers(size) - field) * (fields * fields * fields) % lanes, size);
}

/* Moves the even elements of all vectors into the first half of them, and the odd ones into the
 * second. Or back. */
WEFT_INLINE void part_vectors(record_vectors vectors, int length, int size, bool back)
{
    const uint32_t lanes = WEFT_VECTOR_BYTES / (uint32_t)size;
    const weft_vector lane = lane_numbers(size);
    record_vectors moved;
    WEFT_UNROLL
    for (int i = 0; i < length; i++) {
        int pair = i % (length / 2);
        moved[i] =
            back ? shuffle_lanes(vectors[i / 2], vectors[(i + length) / 2],
                                 lane / 2 + lane % 2 * lanes + (uint32_t)i % 2 * lanes / 2, size)
                 : shuffle_lanes(vectors[pair + pair], vectors[pair + pair + 1],
                                 2 * lane + (uint32_t)(i >= length / 2), size);
    }
    WEFT_UNROLL
    for (int i = 0; i < length; i++)
        vectors[i] = moved[i];
}

/* A length of parts * fields leaves that many parts, and part p has the fields p, p + parts, ... */
WEFT_INLINE void split_records(weft_fibers f, int length, int size, const char *from, char *to)
{
    const int parts = length & -length, fields = length / parts;
    for (; f.repeats-- > 0; from += f.from_repeat, to += f.to_repeat)
        for (int64_t at = 0; at >= 0; at = next_piece(at, WEFT_VECTOR_BYTES, f.count * size)) {
            record_vectors vectors;
            WEFT_UNROLL
            for (int64_t i = 0; i < length; i++)
                vectors[i] = weft_load(from + at * length + i * WEFT_VECTOR_BYTES);
            WEFT_UNROLL
            for (int step = 1; step <= 3; step++)
                if (parts >> step)
                    part_vectors(vectors, length, size, false);
            WEFT_UNROLL
            for (int i = 0; i < length; i++) {
                int first = i % parts * fields;
                weft_store(
                    to + at + i * f.to_step,
                    extract_field(&vectors[first], (uint32_t)(i / parts), (uint32_t)fields, size));
            }
        }
}

WEFT_INLINE void merge_records(weft_fibers f, int length, int size, const char *from, char *to)
{
    const int parts = length & -length, fields = length / parts;
    for (; f.repeats-- > 0; from += f.from_repeat, to += f.to_repeat)
        for (int64_t at = 0; at >= 0; at = next_piece(at, WEFT_VECTOR_BYTES, f.length * size)) {
            record_vectors spread, vectors;
            WEFT_UNROLL
            for (int i = 0; i < length; i++)
                spread[i] = spread_field(weft_load(from + at + i * f.from_step),
                                         (uint32_t)(i / parts), (uint32_t)fields, size);
            WEFT_UNROLL
            for (int i = 0; i < length; i++) {
                vectors[i] = spread[i / fields];
                WEFT_UNROLL
                for (int field = 1; field < fields; field++)
                    vectors[i] = blend_field(vectors[i], spread[i / fields + field * parts],
                                             (uint32_t)(i % fields), (uint32_t)field,
                                             (uint32_t)fields, size);
            }
            WEFT_UNROLL
            for (int step = 1; step <= 3; step++)
                if (parts >> step)
                    part_vectors(vectors, length, size, true);
            WEFT_UNROLL
            for (int64_t i = 0; i < length; i++)
                weft_store(to + at * length + i * WEFT_VECTOR_BYTES, vectors[i]);
        }
}
