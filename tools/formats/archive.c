#include "archive.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const archive_format *const archives[] = {&npz_format, &mat_format};

bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

static const archive_format *archive_of(const char *path)
{
    for (size_t i = 0; i < sizeof archives / sizeof(archive_format *); i++)
        if (has_extension(path, archives[i]->extension))
            return archives[i];
    return NULL;
}

/* Paths and names may hold colons too. A file that exists under the whole operand comes first, and
 * then the first colon that follows an extension. */
location location_parse(const char *operand)
{
    const char *colon = access(operand, F_OK) == 0 ? NULL : strchr(operand, ':');
    for (; colon; colon = strchr(colon + 1, ':')) {
        char *path = format_text("%.*s", (int)(colon - operand), operand);
        if (archive_of(path) || has_extension(path, ".m"))
            return (location){path, colon + 1, archive_of(path)};
        free(path);
    }
    return (location){format_text("%s", operand), NULL, archive_of(operand)};
}

void archive_require(const archive_format *archive)
{
    if (!archive->read)
        fail("this weft was built without %s files: install the package %s and build it again",
             archive->extension, archive->package);
}

/* Control characters are replaced, since the names are printed. */
void name_list_add(name_list *list, const char *name, size_t length)
{
    char **names = realloc((void *)list->names, (list->count + 1) * sizeof *names);
    if (!names)
        fail("out of memory");
    char *copy = format_text("%.*s", (int)length, name);
    for (char *next = copy; *next; next++)
        *next = (char)((unsigned char)*next < ' ' ? '?' : *next);
    list->names = names;
    list->names[list->count++] = copy;
}

bool name_list_has(const name_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->names[i], name) == 0)
            return true;
    return false;
}

void name_list_free(name_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->names[i]);
    free((void *)list->names);
    *list = (name_list){0};
}

char *name_list_join(const name_list *list)
{
    size_t size = 1;
    for (size_t i = 0; i < list->count; i++)
        size += strlen(list->names[i]) + strlen(", ");
    char *text = allocate(size, 1), *end = text;
    for (size_t i = 0; i < list->count; i++)
        end = stpcpy(stpcpy(end, i ? ", " : ""), list->names[i]);
    return text;
}
