#include "command.h"

#include <stdlib.h>
#include <string.h>

static const option output_options[] = {
    {"output", 'o', "FILE", "write to FILE, in the format of its extension"}, {0}};

static const option format_options[] = {
    {"format", 0, "FORMAT", "write npy, npz, mat, mat7.3, tns, csv, tsv, txt or m"}, {0}};

static const option parts_options[] = {
    {"output", 'o', "DIR", "write into DIR, or to a .npz, .mat or .m file"}, {0}};

static const option sweep_options[] = {
    {"missing", 0, "nan", "fit only the entries that are not NaN"},
    {"mask", 0, "FILE", "fit only the entries for which FILE holds 1 or true"},
    {"sweeps", 0, "N", "run N sweeps, or fewer with --min-change"},
    {"min-change", 0, "X", "stop once a sweep changes the error by at most X"},
    {"seed", 0, "N", "start from random factors, not singular vectors"},
    {"starts", 0, "N", "keep the best of N fits; the others start at random"},
    {"verbose", 'v', NULL, "print the error after every sweep"},
    {0}};

static const option explain_options[] = {
    {"explain", 0, NULL, "print the plan, and compute nothing"}, {0}};

static const option thread_options[] = {
    {"threads", 't', "N", "use N threads (default: all that are allowed)"}, {0}};

static const option input_options[] = {
    {"dtype", 0, "TYPE", "convert the inputs to TYPE, such as float64 or int32"},
    {"separator", 0, "CHAR", "between the columns of text: , ; | : & tab or space"},
    {"decimal", 0, "CHAR", "the decimal mark of text: . or ,"},
    {"skip-rows", 0, "N", "pass over the first N lines of text"},
    {"skip-columns", 0, "N", "pass over the first N columns of a table"},
    {"columns", 0, "N", "read only the next N columns of a table"},
    {"keep-matrix", 0, NULL, "read a table of one row or column as a matrix"},
    {"matrix-order", 0, "C|F", "a .tns 'matrix' is listed by rows (C) or columns (F)"},
    {0}};

static const option help_options[] = {{"help", 'h', NULL, "print this help"}, {0}};

const option *option_group(const subcommand *command, int group)
{
    static const struct {
        unsigned needs;
        const option *options;
    } shared[] = {{TAKES_PARTS, parts_options},     {TAKES_SWEEPS, sweep_options},
                  {TAKES_OUTPUT, output_options},   {TAKES_FORMAT, format_options},
                  {TAKES_EXPLAIN, explain_options}, {TAKES_THREADS, thread_options},
                  {TAKES_INPUT, input_options},     {0, help_options}};
    if (command->options && group-- == 0)
        return command->options;
    for (size_t i = 0; i < sizeof shared / sizeof *shared; i++)
        if ((command->takes & shared[i].needs) == shared[i].needs && group-- == 0)
            return shared[i].options;
    return NULL;
}

/* Also finds a value that is part of the argument, as in --threads=2 and -t2. Names cannot be
 * abbreviated, so that a new option breaks no script. */
static setting find_option(const subcommand *command, const char *argument)
{
    bool spelled_out = argument[1] == '-';
    size_t length = spelled_out ? strcspn(argument, "=") : 2;
    const char *attached = argument[length] ? argument + length + spelled_out : NULL;
    const option *known;
    for (int group = 0; (known = option_group(command, group)); group++)
        for (; known->name; known++)
            if (spelled_out ? strlen(known->name) == length - 2 &&
                                  strncmp(known->name, argument + 2, length - 2) == 0
                            : known->letter == argument[1])
                return (setting){known, attached};
    fail_usage(command->name, "%s has no option '%.*s'", command->name, (int)length, argument);
}

/* "->" begins the einsum of a scalar. */
static bool is_option(const char *argument)
{
    return argument[0] == '-' && argument[1] && argument[1] != '>';
}

call call_parse(const subcommand *command, int count, char **arguments)
{
    call given = {.command = command,
                  .operands = allocate((size_t)count, sizeof(char *)),
                  .settings = allocate((size_t)count, sizeof(setting))};
    bool options_ended = false;
    for (int i = 0; i < count; i++) {
        if (options_ended || !is_option(arguments[i])) {
            given.operands[given.operand_count++] = arguments[i];
        } else if (strcmp(arguments[i], "--") == 0) {
            options_ended = true;
        } else {
            setting found = find_option(command, arguments[i]);
            if (!found.option->value && found.value)
                fail_usage(command->name, "--%s takes no value", found.option->name);
            if (found.option->value && !found.value && i + 1 == count)
                fail_usage(command->name, "--%s needs a value", found.option->name);
            if (!found.value)
                found.value = found.option->value ? arguments[++i] : "";
            given.settings[given.setting_count++] = found;
        }
    }
    return given;
}

void call_free(call *given)
{
    weft_context_free(given->ctx);
    free((void *)given->operands);
    free(given->settings);
}
