#include "iter/modes.h"

#include "base/error.h"

weft_status weft_check_mode(const char *operation, int mode, const char *operand, int order)
{
    if (mode >= 0 && mode < order)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %s has order %d, and so no mode %d", operation,
                     operand, order, mode);
}

weft_status weft_check_modes(const char *operation, const char *name, int count, const int *modes,
                             const char *operand, int order)
{
    if (count < 0 || count > order)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %d modes are asked for, but %s has order %d",
                         operation, count, operand, order);
    if (count > 0)
        WEFT_TRY(weft_require(operation, name, modes));
    for (int i = 0; i < count; i++) {
        if (modes[i] < 0 || modes[i] >= order)
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %s[%d] is %d, but %s has modes 0 to %d",
                             operation, name, i, modes[i], operand, order - 1);
        for (int earlier = 0; earlier < i; earlier++)
            if (modes[earlier] == modes[i])
                return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %s[%d] and %s[%d] are both mode %d",
                                 operation, name, earlier, name, i, modes[i]);
    }
    return WEFT_OK;
}
