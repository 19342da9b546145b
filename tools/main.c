/* The weft command. It uses only the library's public interface. */
#include "command.h"
#include "progress.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

extern const subcommand einsum_command, ttt_command, ttv_command, ttm_command, transpose_command,
    hopm_command, tucker_command, cp_command, tt_command, svd_command, qr_command, show_command,
    convert_command, info_command;

static const subcommand *const subcommands[] = {
    &einsum_command, &ttt_command,    &ttv_command,     &ttm_command,  &transpose_command,
    &hopm_command,   &tucker_command, &cp_command,      &tt_command,   &svd_command,
    &qr_command,     &show_command,   &convert_command, &info_command,
};

enum { SUBCOMMANDS = sizeof subcommands / sizeof(subcommand *), MOST_THREADS = 1024 };

static void print_overview(FILE *stream)
{
    fputs("Usage: weft COMMAND [OPTION]... [FILE]...\n"
          "Compute with dense tensors in files, on all cores.\n\nCommands:\n",
          stream);
    for (int i = 0; i < SUBCOMMANDS; i++)
        fprintf(stream, "  %-11s%s\n", subcommands[i]->name, subcommands[i]->summary);
    fputs("\nFiles are .npy, .npz, .mat, .tns, .csv, .tsv or .txt, and .m for output.\n"
          "FILE:NAME picks a variable of a .mat or .npz file, and FILE:NAME.FIELD a\n"
          "field of a struct. - is standard input.\n"
          "Modes count from 0.\n"
          "\nExamples:\n"
          "  weft ttt A.npy B.npy --modes-a 0,1 --modes-b 0,1 -o C.npy\n"
          "  weft einsum 'ij,jk->ik' A.csv B.csv -o C.csv\n"
          "  weft convert data.mat:X X.npy\n"
          "\nSee 'weft COMMAND --help', 'weft --version' and 'man weft'.\n",
          stream);
}

static void print_option(const option *known)
{
    enum { HELP_COLUMN = 26 };
    int width = known->letter ? printf("  -%c, ", known->letter) : printf("      ");
    width += printf("--%s %s", known->name, known->value ? known->value : "");
    if (width >= HELP_COLUMN) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", HELP_COLUMN - width, "", known->help);
}

static void print_help(const subcommand *command)
{
    printf("Usage: weft %s %s\n%s\n\nOptions:\n", command->name, command->synopsis,
           command->description);
    const option *known;
    for (int group = 0; (known = option_group(command, group)); group++)
        for (; known->name; known++)
            print_option(known);
    printf("\nExamples:\n%s", command->examples);
}

static const subcommand *find_subcommand(const char *name)
{
    for (int i = 0; i < SUBCOMMANDS; i++)
        if (strcmp(name, subcommands[i]->name) == 0)
            return subcommands[i];
    if (name[0] == '-')
        fail_usage(NULL, "a command must come before '%s'", name);
    fail_usage(NULL, "there is no command '%s'", name);
}

static void run(call *given)
{
    const subcommand *command = given->command;
    if (given->operand_count < command->fewest_operands)
        fail_usage(command->name, "too few operands for: weft %s %s", command->name,
                   command->synopsis);
    if (given->operand_count > command->most_operands)
        fail_usage(command->name, "'%s' is one operand too many for: weft %s %s",
                   given->operands[command->most_operands], command->name, command->synopsis);
    int threads = (int)option_integer(given, "threads", 1, MOST_THREADS, 0);
    check(weft_context_create(&given->ctx));
    check(weft_context_set_threads(given->ctx, threads));
    command->run(given);
    progress_stop();
}

static void dispatch(int count, char **arguments)
{
    const char *first = arguments[0];
    if (strcmp(first, "--version") == 0 || strcmp(first, "-V") == 0) {
        printf("weft %s\n", weft_version());
    } else if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 ||
               strcmp(first, "help") == 0) {
        if (count > 1)
            print_help(find_subcommand(arguments[1]));
        else
            print_overview(stdout);
    } else {
        call given = call_parse(find_subcommand(first), count - 1, arguments + 1);
        if (option_text(&given, "help"))
            print_help(given.command);
        else
            run(&given);
        call_free(&given);
    }
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    /* A limit on file sizes then gives an error and a clean-up, as a full disk does. */
    (void)signal(SIGXFSZ, SIG_IGN);
    dispatch(argc - 1, argv + 1);
    if (fflush(stdout) != 0 || ferror(stdout))
        fail("cannot write to standard output: %s", strerror(errno));
    return EXIT_SUCCESS;
}
