/* The values of options, converted and checked. */
#include "command.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *option_text(const call *given, const char *name)
{
    for (int i = given->setting_count - 1; i >= 0; i--)
        if (strcmp(given->settings[i].option->name, name) == 0)
            return given->settings[i].value;
    return NULL;
}

int64_t option_integer(const call *given, const char *name, int64_t low, int64_t high,
                       int64_t absent)
{
    const char *text = option_text(given, name);
    if (!text)
        return absent;
    char *end;
    errno = 0;
    int64_t value = strtoll(text, &end, 10);
    if (end == text || *end || errno || value < low || value > high)
        fail_usage(given->command->name,
                   "--%s takes a whole number from %" PRId64 " to %" PRId64 ", not '%s'", name, low,
                   high, text);
    return value;
}

double option_real(const call *given, const char *name, double absent)
{
    const char *text = option_text(given, name);
    if (!text)
        return absent;
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || !isfinite(value) || value < 0)
        fail_usage(given->command->name, "--%s takes a number that is 0 or more, not '%s'", name,
                   text);
    return value;
}

int option_choice(const call *given, const char *name, const char *const *choices)
{
    const char *text = option_text(given, name);
    if (!text)
        return -1;
    char list[256] = "";
    for (int i = 0; choices[i]; i++) {
        if (strcmp(text, choices[i]) == 0)
            return i;
        size_t used = strlen(list);
        (void)snprintf(list + used, sizeof list - used, "%s'%s'",
                       i == 0           ? ""
                       : choices[i + 1] ? ", "
                                        : " or ",
                       choices[i]);
    }
    fail_usage(given->command->name, "--%s takes %s, not '%s'", name, list, text);
}

int option_modes(const call *given, const char *name, int modes[WEFT_MAX_ORDER])
{
    const char *text = option_text(given, name);
    if (!text)
        return -1;
    int count = 0;
    for (const char *next = text; *next; count++) {
        char *end;
        long mode = strtol(next, &end, 10);
        if (end == next || mode < 0 || mode >= WEFT_MAX_ORDER || count == WEFT_MAX_ORDER ||
            (*end && (*end != ',' || !end[1])))
            fail_usage(given->command->name,
                       "--%s takes modes from 0 to %d with commas between them, not '%s'", name,
                       WEFT_MAX_ORDER - 1, text);
        modes[count] = (int)mode;
        next = end + (*end == ',');
    }
    return count;
}

weft_dtype option_dtype(const call *given)
{
    const char *names[WEFT_C128 - WEFT_BOOL + 2] = {NULL};
    for (int dtype = WEFT_BOOL; dtype <= WEFT_C128; dtype++)
        names[dtype - WEFT_BOOL] = weft_dtype_name((weft_dtype)dtype);
    int choice = option_choice(given, "dtype", names);
    return choice < 0 ? 0 : (weft_dtype)(WEFT_BOOL + choice);
}
