#include "base/error.h"
#include "contract/contract.h"

#include <string.h>
#include <weft/einsum.h>

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

weft_status weft_iter_einsum(const weft_context *ctx, const char *spec, int count,
                             const weft_iter *inputs, weft_iter output)
{
    WEFT_TRY(weft_require("einsum", "spec", spec));
    WEFT_TRY(weft_require("einsum", "inputs", inputs));
    if (count < 1 || count > 2)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "einsum: %d inputs given, but 1 or 2 are possible",
                         count);
    int labels[3][WEFT_MAX_ORDER];
    weft_operand operands[3];
    const char *next = spec;
    for (int i = 0; i <= count; i++) {
        const char *separator = i == count ? "" : i == count - 1 ? "->" : ",";
        int order = 0;
        while (order < WEFT_MAX_ORDER && is_letter(*next))
            labels[i][order++] = (unsigned char)*next++;
        operands[i] = (weft_operand){i < count ? inputs[i] : output, labels[i], false};
        if (strncmp(next, separator, *separator ? strlen(separator) : 1) != 0)
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "einsum: \"%s\" is malformed at character %td",
                             spec, next - spec + 1);
        if (order != operands[i].iter.order)
            return WEFT_FAIL(WEFT_ERROR_SHAPE, "einsum: operand %d has order %d, but %d labels", i,
                             operands[i].iter.order, order);
        next += strlen(separator);
    }
    return weft_contract("einsum", ctx, weft_int(1), count, operands, weft_int(0), operands[count]);
}
