#include "contract/blocking/block.h"

#include "base/arithmetic.h"
#include "contract/blocking/symmetry.h"

static void pack(const weft_product_kernels *kernels, const weft_tables *tables, int operand,
                 const char *source, weft_packed *packed, weft_prefetch *prefetch)
{
    const weft_packing *packing = &tables->packing[operand];
    if (packed->source == source)
        return;
    packed->source = source;
    if (operand == WEFT_A || !tables->b_columns) {
        kernels->pack(packing, source, packed->memory, prefetch);
        return;
    }
    for (int64_t j = 0; j < tables->block.column_count; j++)
        kernels->pack(packing, source + tables->b_columns[j],
                      packed->memory + tables->block.columns[j].b, prefetch);
}

/* Where the leaf reads an input. */
static inline const char *input_of(const weft_product_kernels *kernels, const weft_tables *tables,
                                   int operand, const char *source, weft_packed packed[2],
                                   weft_pass *pass)
{
    if (!tables->packed[operand])
        return source;
    pack(kernels, tables, operand, source, &packed[operand], &pass->prefetch);
    return packed[operand].memory;
}

void weft_run_block(const weft_product_kernels *kernels, const weft_tables *tables,
                    weft_packed packed[2], const weft_half *half, weft_pass *pass)
{
    const char *a = pass->a, *b = pass->b, *next_block = pass->next_c;
    char *c = pass->c;
    if (half && !weft_half_has_block(half, &tables->block))
        return;
    for (int64_t z = 0; z < tables->batch_count; z++) {
        pass->a = input_of(kernels, tables, WEFT_A, a + tables->batch[WEFT_A][z], packed, pass);
        pass->b = input_of(kernels, tables, WEFT_B, b + tables->batch[WEFT_B][z], packed, pass);
        pass->c = c + tables->batch[WEFT_C][z];
        if (next_block)
            pass->next_c =
                z + 1 < tables->batch_count ? c + tables->batch[WEFT_C][z + 1] : next_block;
        if (half)
            weft_multiply_half(half, tables, pass);
        else
            kernels->multiply(&tables->block, pass);
    }
}

int64_t weft_count_prefetches(const weft_tables *tables, const weft_packed packed[2],
                              const weft_pass *pass)
{
    int64_t count = tables->prefetch_rounds;
    for (int operand = WEFT_A; operand <= WEFT_B; operand++) {
        const weft_packing *packing = &tables->packing[operand];
        if (!tables->packed[operand] ||
            packed[operand].source == (operand == WEFT_A ? pass->a : pass->b))
            continue;
        int64_t group =
            packing->adjacency == WEFT_ADJACENT_NONE ? WEFT_PACK_GROUP : packing->length;
        if (packing->adjacency == WEFT_ADJACENT_COLUMNS && group == packing->column_count)
            group *= weft_divide_up(WEFT_PACK_GROUP, group);
        count += packing->adjacency == WEFT_ADJACENT_COLUMNS
                     ? packing->vector_count * packing->column_count / group
                     : weft_divide_up(packing->vector_count, group) * packing->column_count;
    }
    return count * tables->batch_count;
}
