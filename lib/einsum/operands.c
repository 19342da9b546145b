#include "einsum/operands.h"

#include <stdio.h>

weft_name weft_name_of(int count, int operand)
{
    if (operand == count)
        return count <= 2 ? (weft_name){"C"} : (weft_name){"the output"};
    if (count <= 2)
        return operand == 0 ? (weft_name){"A"} : (weft_name){"B"};
    weft_name name;
    (void)snprintf(name.text, sizeof name.text, "input %d", operand);
    return name;
}
