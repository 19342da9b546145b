#include "example.h"

static void print_memory(const weft_tensor *a)
{
    const double *data = weft_tensor_data(a);
    printf("memory:");
    for (int64_t position = 0; position < weft_tensor_size(a); position++)
        printf(" %g", data[position]);
    printf("\n");
}

int main(void)
{
    weft_tensor *a;
    check(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(2, 3), weft_last_order(2), &a));
    check(weft_iota(NULL, weft_int(1), a));
    print_memory(a);

    /* Another layout moves the elements, but each keeps its index. */
    check(weft_relayout(NULL, a, (int[]){0, 1}));
    print_memory(a);

    /* Other offsets change the indices, but nothing moves. */
    check(weft_set_offsets(a, (int64_t[]){1, -1}));
    check(weft_set(a, WEFT_INDEX(2, 0), weft_real(0.5)));
    check(weft_print(a, stdout));
    if (weft_set(a, WEFT_INDEX(0, 0), weft_real(0.5)) != WEFT_OK)
        printf("%s\n", weft_last_error());

    weft_tensor_free(a);
    return 0;
}
