#include "input.h"

#include "dtypes.h"
#include "formats/archive.h"
#include "progress.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char option_character(const call *given, const char *name, const char *const *choices,
                             const char *characters)
{
    int choice = option_choice(given, name, choices);
    return (char)(choice < 0 ? '\0' : characters[choice]);
}

static weft_text_options text_options(const call *given, bool matrix)
{
    static const char *const separators[] = {",", ";", "|", ":", "&", "tab", "space", NULL};
    static const char *const marks[] = {".", ",", NULL};
    static const char *const orders[] = {"C", "F", NULL};
    return (weft_text_options){
        .dtype = option_dtype(given),
        .separator = option_character(given, "separator", separators, ",;|:&\t "),
        .decimal = option_character(given, "decimal", marks, ".,"),
        .matrix_order = option_character(given, "matrix-order", orders, "CF"),
        .keep_matrix = matrix || option_text(given, "keep-matrix"),
        .skip_rows = option_integer(given, "skip-rows", 0, INT32_MAX, 0),
        .columns = option_integer(given, "columns", 1, INT32_MAX, 0),
        .skip_columns = option_integer(given, "skip-columns", 0, INT32_MAX, 0),
    };
}

/* The length of the variable's name in NAME or NAME.FIELD, or 0 if the file has no such variable.
 */
static size_t find_variable(const location *place, const name_list *list)
{
    if (name_list_has(list, place->name))
        return strlen(place->name);
    size_t length = place->archive->matlab_names ? strcspn(place->name, ".") : 0;
    char *head = format_text("%.*s", (int)length, place->name);
    bool found = name_list_has(list, head);
    free(head);
    return found ? length : 0;
}

static weft_tensor *read_variable(const call *given, const location *place, const name_list *list,
                                  const char *damage)
{
    size_t length = place->name ? find_variable(place, list) : 0;
    if (damage && length == 0)
        fail("%s: %s", place->path, damage);
    if (list->count == 0)
        fail("%s holds no variables", place->path);
    if (!place->name && list->count == 1)
        return place->archive->read(given->ctx, place->path, list->names[0], "");
    if (!place->name)
        fail("%s holds several variables: %s. Pick one, as in %s:%s", place->path,
             name_list_join(list), place->path, list->names[0]);
    if (length == 0)
        fail("%s has no variable '%s', but: %s", place->path, place->name, name_list_join(list));
    if (damage)
        warn("%s: %s", place->path, damage);
    char *name = format_text("%.*s", (int)length, place->name);
    weft_tensor *tensor = place->archive->read(given->ctx, place->path, name, place->name + length);
    free(name);
    return tensor;
}

static weft_tensor *read_archive(const call *given, const location *place)
{
    archive_require(place->archive);
    struct stat status;
    if (access(place->path, R_OK) != 0 || stat(place->path, &status) != 0)
        fail("%s: cannot open the file: %s", place->path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        fail("%s is no regular file, as a %s file must be", place->path, place->archive->extension);
    name_list list = {0};
    const char *damage = place->archive->list(place->path, &list);
    weft_tensor *tensor = read_variable(given, place, &list, damage);
    name_list_free(&list);
    return tensor;
}

/* The library's message calls an option 'decimal', which here is --decimal. */
static _Noreturn void fail_reading(const char *source)
{
    static const char *const names[] = {"'dtype'",       "'separator'",    "'decimal'",
                                        "'skip-rows'",   "'skip-columns'", "'columns'",
                                        "'matrix-order'"};
    const char *cause = strchr(weft_last_error(), ' ');
    char *message = format_text("%s%s", source, cause ? cause + 1 : "");
    char *advice = strstr(message, "set the option '");
    for (size_t i = 0; advice && i < sizeof names / sizeof *names; i++) {
        char *name = strstr(advice, names[i]);
        if (name) {
            memmove(name + 2, name + 1, strlen(names[i]) - 2);
            name[0] = name[1] = '-';
        }
    }
    fail("%s", message);
}

weft_tensor *input_read(const call *given, const char *operand, bool matrix)
{
    weft_text_options options = text_options(given, matrix);
    location place = location_parse(operand);
    weft_tensor *tensor = NULL;
    bool piped = strcmp(operand, "-") == 0;
    if (piped)
        progress_stop();
    else
        progress_start("reading", operand);

    if (has_extension(place.path, ".m"))
        fail("%s is a script, which only MATLAB and Octave can run: save its result as .mat",
             place.path);
    if (place.archive)
        tensor = read_archive(given, &place);
    else if (piped && weft_read(given->ctx, stdin, WEFT_FILE_UNKNOWN, &options, &tensor) != WEFT_OK)
        fail_reading("standard input: ");
    else if (!piped && weft_load(given->ctx, operand, &options, &tensor) != WEFT_OK)
        fail_reading("");
    free(place.path);
    if (options.dtype)
        convert_tensor(given, operand, options.dtype, &tensor);
    return tensor;
}
