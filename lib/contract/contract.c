#include "contract/contract.h"

#include "base/error.h"
#include "contract/product.h"

weft_status weft_contract(const char *operation, const weft_context *ctx, weft_scalar alpha,
                          int count, const weft_operand *inputs, weft_scalar beta,
                          weft_operand output)
{
    weft_product product;
    WEFT_TRY(weft_product_make(operation, ctx, count, inputs, output, &product));
    const void *data[2] = {inputs[0].iter.data, inputs[count - 1].iter.data};
    return weft_product_execute(&product, NULL, &alpha, data, &beta, output.iter.data);
}
