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
#include "kernels/product/microtile.inc"
#include "kernels/product/pack.inc"
#include "kernels/product/strided.inc"
#include "kernels/product/unstage.inc"
#include "kernels/product/walk.inc"

static void fence(void)
{
    weft_stream_fence();
}

const weft_product_kernels KERNELS = {WEFT_TARGET,    LANES,
                                      REGISTERS,      HAS_PANELS ? PANEL : 0,
                                      WEFT_HAS_MASKS, pack,
                                      multiply,       &strided_leaves,
                                      add_columns,    WEFT_TARGET_NAME(weft_relay_leaves),
                                      unstage,        fence};
