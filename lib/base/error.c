#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MESSAGE_SIZE = 1024 };

static _Thread_local char message[MESSAGE_SIZE];

void weft_set_error(const char *format, ...)
{
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (length >= MESSAGE_SIZE)
        memcpy(text + MESSAGE_SIZE - sizeof "...", "...", sizeof "...");
    memcpy(message, text, strlen(text) + 1);
}

const char *weft_last_error(void)
{
    return message;
}
