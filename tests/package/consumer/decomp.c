/* A program that uses an installed libweft-decomp. A tensor that counts up has ranks 2, 2, 2. */
#include <weft/decomp.h>
#include <weft/weft.h>

int main(void)
{
    weft_tensor *a = NULL, *core = NULL, *factors[3] = {NULL};
    weft_decomp_report report;
    bool right = !weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(4, 5, 6), NULL, &a) &&
                 !weft_iota(NULL, weft_int(1), a) &&
                 !weft_tucker(NULL, a, (int64_t[]){2, 2, 2}, NULL, &core, factors, &report) &&
                 report.error < 1e-6;
    weft_tensor_free(a);
    weft_tensor_free(core);
    for (int mode = 0; mode < 3; mode++)
        weft_tensor_free(factors[mode]);
    return !right;
}
