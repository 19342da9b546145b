#include "decomp/labelled.h"

weft_labelled weft_labelled_of(weft_iter iter)
{
    weft_labelled x = {.data = iter.data, .dtype = iter.dtype};
    for (int mode = 0; mode < iter.order; mode++)
        weft_labelled_add(&x, mode, iter.extents[mode], iter.strides[mode]);
    return x;
}

weft_labelled weft_labelled_matrix(double *data, int row_label, int64_t rows, int column_label,
                                   int64_t columns)
{
    return (weft_labelled){data,     WEFT_F64, 2, {row_label, column_label}, {rows, columns},
                           {1, rows}};
}

double weft_labelled_size(const weft_labelled *x)
{
    double size = 1;
    for (int position = 0; position < x->order; position++)
        size *= (double)x->extents[position];
    return size;
}

void weft_labelled_cut(weft_labelled *x, int position, int64_t first, int64_t count)
{
    x->data = (char *)x->data + first * x->strides[position] * (int64_t)weft_dtype_size(x->dtype);
    x->extents[position] = count;
}

/* Unsigned, since the stride of a mode of extent 1 may be anything. */
static uint64_t distance(const weft_labelled *x, int position)
{
    uint64_t stride = (uint64_t)x->strides[position];
    return x->strides[position] < 0 ? -stride : stride;
}

void weft_labelled_layout(const weft_labelled *x, int *positions)
{
    for (int position = 0; position < x->order; position++) {
        int at = position;
        for (; at > 0 && distance(x, positions[at - 1]) > distance(x, position); at--)
            positions[at] = positions[at - 1];
        positions[at] = position;
    }
}
