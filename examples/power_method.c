#include "example.h"

int main(void)
{
    weft_tensor *a, *u[3] = {NULL, NULL, NULL};
    check(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(4, 2, 3), NULL, &a));
    check(weft_iota(NULL, weft_int(1), a));

    weft_hopm_options options = {.sweeps = 50, .tolerance = 1e-14};
    weft_hopm_report report;
    double norm;
    check(weft_hopm(NULL, a, &options, u, &report));
    check(weft_norm(NULL, a, &norm));
    printf("lambda %.4f of a norm of %g, %s\n", report.lambda, norm,
           report.converged ? "converged" : "not converged");

    for (int mode = 0; mode < 3; mode++) {
        check(weft_print(u[mode], stdout));
        weft_tensor_free(u[mode]);
    }
    weft_tensor_free(a);
    return 0;
}
