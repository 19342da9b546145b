/* A TAPP program that uses an installed libweft-tapp. */
#include <tapp.h>

int main(void)
{
    const double a[] = {1, 2, 3}, alpha = 2, beta = 0;
    const int64_t extent = 3, stride = 1, index = 'i';
    double d[3] = {0};
    TAPP_tensor_info vector = 0;
    TAPP_tensor_product plan = 0;
    bool right = !TAPP_create_tensor_info(&vector, TAPP_F64, 1, &extent, &stride) &&
                 !TAPP_create_tensor_product(&plan, 0, TAPP_IDENTITY, vector, &index, TAPP_IDENTITY,
                                             vector, &index, TAPP_IDENTITY, vector, &index,
                                             TAPP_IDENTITY, vector, &index, TAPP_DEFAULT_PREC) &&
                 !TAPP_execute_product(plan, 0, NULL, &alpha, a, a, &beta, d, d) && d[0] == 2 &&
                 d[1] == 8 && d[2] == 18;
    TAPP_destroy_tensor_product(plan);
    TAPP_destroy_tensor_info(vector);
    return !right;
}
