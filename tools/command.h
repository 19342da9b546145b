/* A subcommand, and one call of it. To add one, write a file in commands/ and list it in main.c. */
#ifndef TOOLS_COMMAND_H
#define TOOLS_COMMAND_H

#include "fail.h"

typedef struct option {
    const char *name;  /* without the dashes; NULL ends a list */
    char letter;       /* or 0 */
    const char *value; /* what the help calls it; NULL for a flag */
    const char *help;
} option;

/* Options that several subcommands share. */
enum {
    TAKES_INPUT = 1 << 0,
    TAKES_OUTPUT = 1 << 1, /* -o */
    TAKES_FORMAT = 1 << 2,
    TAKES_THREADS = 1 << 3,
    TAKES_EXPLAIN = 1 << 4,
    TAKES_PARTS = 1 << 5, /* -o, for a folder */
    TAKES_SWEEPS = 1 << 6,
    TAKES_COMPUTING = TAKES_INPUT | TAKES_OUTPUT | TAKES_FORMAT | TAKES_THREADS
};

typedef struct call call;

typedef struct subcommand {
    const char *name;
    const char *synopsis; /* what follows the name */
    const char *summary;
    const char *description;
    const char *examples;
    int fewest_operands, most_operands;
    unsigned takes;
    const option *options; /* its own, or NULL */
    void (*run)(call *given);
} subcommand;

typedef struct setting {
    const option *option;
    const char *value;
} setting;

struct call {
    const subcommand *command;
    weft_context *ctx;
    const char **operands;
    int operand_count;
    setting *settings;
    int setting_count;
};

/* The list number `group` of a subcommand's options, or NULL after the last. */
const option *option_group(const subcommand *command, int group);

/* Sorts the arguments after the subcommand's name into options and operands. */
call call_parse(const subcommand *command, int count, char **arguments);
void call_free(call *given);

/* The last value given for an option, "" for a flag, or NULL. */
const char *option_text(const call *given, const char *name);

/* These end with a usage error if the value is malformed. `absent` stands for a missing option. */
int64_t option_integer(const call *given, const char *name, int64_t low, int64_t high,
                       int64_t absent);
double option_real(const call *given, const char *name, double absent);

/* The position of the value in a list that ends with NULL, or -1 for a missing option. */
int option_choice(const call *given, const char *name, const char *const *choices);

/* Reads a list such as 0,2 and returns its length, or -1 for a missing option. */
int option_modes(const call *given, const char *name, int modes[WEFT_MAX_ORDER]);

/* The type that --dtype names, or 0. */
weft_dtype option_dtype(const call *given);

#endif
