/* Files that hold several named tensors. Each kind needs a library that libweft does without. */
#ifndef TOOLS_FORMATS_ARCHIVE_H
#define TOOLS_FORMATS_ARCHIVE_H

#include "../fail.h"

typedef struct variable {
    const char *name;
    const weft_tensor *tensor;
} variable;

typedef struct name_list {
    char **names;
    size_t count;
    const char *extra; /* what else the file holds, if there is more than its variables */
} name_list;

typedef struct archive_format {
    const char *extension;
    const char *package; /* that the build needs; without it the functions are NULL */
    bool matlab_names;   /* variables have identifiers for names, and may have fields */

    /* `list` and `write` return NULL, or the cause of their failure, valid until the next call.
     * A list that fails has the names that were found before that. */
    const char *(*list)(const char *path, name_list *list);
    /* `fields` is empty, or like ".a.b" under `matlab_names`. */
    weft_tensor *(*read)(const weft_context *ctx, const char *path, const char *name,
                         const char *fields);
    const char *(*write)(const weft_context *ctx, int count, const variable *variables,
                         const char *path);
} archive_format;

extern const archive_format npz_format, mat_format, mat73_format;

/* A file, and perhaps a variable in it, as FILE:NAME gives them. */
typedef struct location {
    char *path;                    /* the caller frees it */
    const char *name;              /* or NULL */
    const archive_format *archive; /* by the extension, or NULL */
} location;

location location_parse(const char *operand);

/* Whether the path ends like this, in any letter case. */
bool has_extension(const char *path, const char *extension);

/* Fails if the command was built without the format. */
void archive_require(const archive_format *archive);

void name_list_add(name_list *list, const char *name, size_t length);
bool name_list_has(const name_list *list, const char *name);

/* Leaves an empty list. */
void name_list_free(name_list *list);

/* The names with commas between them. The caller frees the text. */
char *name_list_join(const name_list *list);

#endif
