#include "runtime/system_files.h"

#include <stdlib.h>

FILE *weft_open_in(const char *directory, const char *name)
{
    char path[WEFT_PATH_SIZE];
    int length = snprintf(path, sizeof path, "%s/%s", directory, name);
    return length < WEFT_PATH_SIZE ? fopen(path, "re") : NULL;
}

bool weft_read_line(const char *directory, const char *name, char *line, int size)
{
    FILE *file = weft_open_in(directory, name);
    if (!file)
        return false;
    bool found = fgets(line, size, file);
    fclose(file);
    return found;
}

int64_t weft_read_number(const char *directory, const char *name, int position)
{
    char line[64];
    char *next = weft_read_line(directory, name, line, sizeof line) ? line : NULL;
    int64_t number = 0;
    for (int i = 0; next && i <= position; i++)
        number = strtoll(next, &next, 10);
    return number;
}
