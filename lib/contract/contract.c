#include "contract/contract.h"

#include "base/error.h"
#include "contract/kept.h"

weft_status weft_contract(const char *operation, const weft_context *ctx, weft_scalar alpha,
                          int count, const weft_operand *inputs, weft_scalar beta,
                          weft_operand output)
{
    weft_product room;
    const weft_product *product;
    WEFT_TRY(weft_product_obtain(operation, ctx, count, inputs, &output, &room, &product));
    const void *data[2] = {inputs[0].iter.data, inputs[count - 1].iter.data};
    weft_status status = weft_product_execute(product, NULL, &alpha, data, &beta, output.iter.data);
    weft_product_drop(product, &room);
    return status;
}
