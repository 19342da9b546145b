#include "example.h"

int main(void)
{
    weft_tensor *a, *part, *fiber, *slice, *matrix;
    check(weft_tensor_create(NULL, WEFT_I32, WEFT_SHAPE(4, 2, 3), NULL, &a));
    check(weft_iota(NULL, weft_int(1), a));

    /* a(1:2:3, :, 2), with both ends included */
    weft_range ranges[] = {weft_range_by(1, 3, 2), weft_range_all(), weft_range_at(2)};
    check(weft_view(a, 3, ranges, &part));
    check(weft_print(part, stdout));

    /* a(1, 0, :) = 0 */
    check(weft_view_fiber(a, 2, WEFT_INDEX(1, 0, 0), &fiber));
    check(weft_fill(NULL, weft_int(0), fiber));

    /* a(:, 0, :) as a matrix, which keeps the storage alive */
    check(weft_view_slice(a, 0, 2, WEFT_INDEX(0, 0, 0), &slice));
    check(weft_view_squeezed(slice, &matrix));
    weft_tensor_free(a);
    check(weft_print(matrix, stdout));

    weft_tensor_free(part);
    weft_tensor_free(fiber);
    weft_tensor_free(slice);
    weft_tensor_free(matrix);
    return 0;
}
