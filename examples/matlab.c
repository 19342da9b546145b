/* Writes a script in which MATLAB or Octave recomputes three of Weft's products. */
#include "example.h"

static void scatter(int64_t position, void *result, void *user)
{
    (void)user;
    *(double *)result = (double)(position * 37 % 23 - 11) / 7;
}

static weft_tensor *input(const char *name, int order, const int64_t *extents, const int *layout)
{
    weft_tensor *tensor;
    check(weft_tensor_create(NULL, WEFT_F64, order, extents, layout, &tensor));
    check(weft_generate(NULL, scatter, NULL, WEFT_PARALLEL, tensor));
    check(weft_write_matlab(tensor, name, stdout));
    return tensor;
}

static void verify(const char *name, weft_tensor *result, const char *expression)
{
    check(weft_write_matlab(result, name, stdout));
    printf("R = %s;\n", expression);
    printf("assert(isequal(size(%s), size(R)) && norm(%s(:) - R(:)) <= 1e-12 * norm(R(:)), ...\n",
           name, name);
    printf("    '%s differs');\n", name);
    weft_tensor_free(result);
}

int main(void)
{
    weft_tensor *a = input("A", WEFT_SHAPE(3, 4, 2), weft_last_order(3));
    weft_tensor *b = input("B", WEFT_SHAPE(2, 5, 4), NULL);
    weft_tensor *m = input("M", WEFT_SHAPE(6, 3), NULL);
    weft_tensor *v = input("v", WEFT_SHAPE(2), NULL);
    weft_tensor *y = NULL, *z = NULL, *w = NULL;

    check(weft_ttv(NULL, a, v, 2, &y));
    verify("Y", y, "reshape(reshape(A, 12, 2) * v, 3, 4)");
    check(weft_ttm(NULL, a, m, 0, &z));
    verify("Z", z, "reshape(M * reshape(A, 3, 8), 6, 4, 2)");
    check(weft_ttt(NULL, a, b, 2, (int[]){1, 2}, (int[]){2, 0}, &w));
    verify("W", w, "reshape(A, 3, 8) * reshape(permute(B, [3 1 2]), 8, 5)");
    printf("disp('ttv, ttm and ttt agree');\n");

    weft_tensor_free(a);
    weft_tensor_free(b);
    weft_tensor_free(m);
    weft_tensor_free(v);
    return 0;
}
