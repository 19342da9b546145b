/* A C program that uses an installed libweft. */
#include <weft/weft.h>

int main(void)
{
    weft_tensor *a = NULL, *c = NULL;
    bool right = !weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(2, 2), NULL, &a) &&
                 !weft_iota(NULL, weft_int(1), a) &&
                 !weft_ttt(NULL, a, a, 2, (int[]){0, 1}, (int[]){0, 1}, &c) &&
                 *(double *)weft_tensor_data(c) == 1 + 4 + 9 + 16;
    weft_tensor_free(a);
    weft_tensor_free(c);
    return !right;
}
