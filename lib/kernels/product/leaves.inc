/* The contraction leaves for one type and instruction set. The including file defines:
 *
 *   PART      the type of an element, or of half a complex one
 *   PARTS     2 for complex elements, or else 1
 *   FMA       a * b + c on vectors of PART
 *   KERNELS   the name of the table
 */
#include "base/arithmetic.h"
#include "kernels/line.h"
#include "kernels/product/kernels.h"

typedef PART vector __attribute__((vector_size(WEFT_VECTOR_BYTES)));

enum { SIZE = sizeof(PART) * PARTS, LANES = WEFT_VECTOR_BYTES / SIZE };

/* The registers for a microtile. Multiplying integers takes several for itself, and a multiply-add
 * that is not fused takes one. */
enum {
    IS_INTEGER = _Generic((PART)0, float : 0, double : 0, default : 1),
    REGISTERS = IS_INTEGER                         ? 12
                : WEFT_TARGET == WEFT_ISA_PORTABLE ? WEFT_VECTOR_REGISTERS - 2
                                                   : WEFT_VECTOR_REGISTERS
};

/* Leaves that only save instructions are not worth their size for integers, or without a vector
 * unit of note. */
enum { HAS_UNROLLED = !IS_INTEGER && WEFT_TARGET != WEFT_ISA_PORTABLE };

/* The columns of a panel. It must lie within one vector. */
enum {
    PANEL = (REGISTERS > 16 ? 8 : 4) / PARTS,
    HAS_PANELS = REGISTERS >= 16 && (int)PANEL <= (int)LANES,
    MOST_COLUMNS =
        (int)PANEL > (int)WEFT_MICROTILE_COLUMNS ? (int)PANEL : (int)WEFT_MICROTILE_COLUMNS
};

/* Indices for WEFT_SHUFFLE, with n words in a part: every real part twice; every imaginary one. */
#define REAL_PARTS(w, n) ((w) & ~(n))
#define IMAGINARY_PARTS(w, n) ((w) | (n))
#define PERMUTE(value, index)                                                                      \
    ((vector)WEFT_SHUFFLE((weft_vector)(value), (weft_vector)(value), index, sizeof(PART) / 4))

WEFT_INLINE vector broadcast(const void *address)
{
    PART part;
    memcpy(&part, address, sizeof part);
    return part - (vector){0};
}

/* The factor that one part of B contributes, spread over the lanes. */
WEFT_INLINE vector factor_of(vector b, int64_t part)
{
    if (PARTS == 1)
        return b;
    return part ? PERMUTE(b, IMAGINARY_PARTS) : PERMUTE(b, REAL_PARTS);
}

/* All ones in so many bytes, and then zeros. */
WEFT_INLINE weft_vector first_bytes(int bytes)
{
    return (weft_vector)((weft_vector){WEFT_EACH_WORD(WEFT_WORD_AFTER, 0)} < (uint32_t)bytes / 4);
}

WEFT_INLINE vector with_signs(vector value, vector signs)
{
    return PARTS == 2 ? (vector)((weft_vector)value ^ (weft_vector)signs) : value;
}

/* Takes the next quota off a list that is not at its end. */
WEFT_INLINE weft_line_list take_lines(weft_prefetch *prefetch)
{
    weft_line_list lines = prefetch->now;
    if (lines.end - lines.next > prefetch->quota) {
        prefetch->now.next = lines.end = lines.next + prefetch->quota;
    } else {
        prefetch->now = prefetch->then;
        prefetch->then.next = NULL;
    }
    return lines;
}

WEFT_INLINE void fetch_ahead(weft_prefetch *prefetch)
{
    if (!prefetch->now.next || prefetch->delay-- > 0)
        return;
    for (weft_line_list lines = take_lines(prefetch); lines.next < lines.end; lines.next++)
        weft_prefetch_line(lines.base, *lines.next);
}

#include "kernels/product/output.inc"

#include "kernels/product/columns.inc"
#include "kernels/product/factors.inc"
#include "kernels/product/microtile.inc"
#include "kernels/product/pack.inc"
#include "kernels/product/segments.inc"
#include "kernels/product/strided.inc"
#include "kernels/product/unstage.inc"
#include "kernels/product/walk.inc"

/* These build on the microtile that follows strides. */
#include "kernels/product/bilinear.inc"
#include "kernels/product/short_dots.inc"
#include "kernels/product/steady.inc"
#include "kernels/product/strokes.inc"

static const weft_strided_leaves strided_leaves = {
    EACH_STRIDED(LIST_STRIDED) EACH_SHORT_DOTS(LIST_SHORT_DOTS) EACH_STEADY(LIST_STEADY)};

static void fence(void)
{
    weft_stream_fence();
}

const weft_product_kernels KERNELS = {.isa = WEFT_TARGET,
                                      .lanes = LANES,
                                      .registers = REGISTERS,
                                      .panel = HAS_PANELS ? PANEL : 0,
                                      .masks = WEFT_HAS_MASKS,
                                      .pack = pack,
                                      .multiply = multiply,
                                      .strided = &strided_leaves,
                                      .strokes = &stroke_leaves,
                                      .add_columns = add_columns,
                                      .add_segments = add_segments,
                                      .multiply_factors = multiply_factors,
                                      .add_forms = HAS_BILINEAR ? add_forms : NULL,
                                      .relay = WEFT_TARGET_NAME(weft_relay_leaves),
                                      .unstage = unstage,
                                      .fence = fence};
