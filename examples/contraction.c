#include <stdio.h>
#include <weft/weft.h>

int main(void)
{
    weft_tensor *a = NULL, *b = NULL, *view = NULL, *c = NULL;
    weft_range ranges[] = {weft_range_by(1, 3, 2), weft_range_all(), weft_range_all()};
    bool failed = weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(4, 2, 3), NULL, &a) ||
                  weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(2, 3, 4), NULL, &b) ||
                  weft_iota(NULL, weft_int(1), a) || weft_iota(NULL, weft_int(1), b) ||
                  weft_view(a, 3, ranges, &view) ||
                  weft_ttt(NULL, view, b, 2, (int[]){1, 2}, (int[]){0, 1}, &c) ||
                  weft_print(c, stdout);
    if (failed)
        fprintf(stderr, "%s\n", weft_last_error());
    weft_tensor_free(a), weft_tensor_free(b), weft_tensor_free(view), weft_tensor_free(c);
    return failed;
}
