#include <weft/status.h>

const char *weft_version(void)
{
    return PACKAGE_VERSION;
}
