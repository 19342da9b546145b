/* Forcing a solver, or a parameter of the machine, from the command line. */
#include "harness.h"

#include "contract/solver.h"
#include "runtime/topology.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define PARAMETER(name, ...) {#name, offsetof(weft_machine, name)},

static const struct {
    const char *name;
    size_t offset;
} parameters[] = {WEFT_MACHINE_TABLE(PARAMETER)};

static const char *forced_solver;
static const weft_machine *forced_machine;

weft_context bench_context(int threads)
{
    weft_context ctx = *weft_context_resolve(NULL);
    bench_check(weft_context_set_threads(&ctx, threads));
    ctx.solver = forced_solver;
    ctx.machine = forced_machine;
    return ctx;
}

void bench_force_solver(const char *name)
{
    for (const weft_solver *const *solver = weft_solvers; *solver; solver++)
        if (strcmp((*solver)->name, name) == 0)
            forced_solver = name;
    if (forced_solver != name)
        bench_fail("there is no solver %s: see --help", name);
}

void bench_force_parameter(const char *setting)
{
    static weft_machine machine;
    if (!forced_machine)
        machine = *weft_machine_for(weft_context_resolve(NULL), INFINITY);
    forced_machine = &machine;
    size_t length = strcspn(setting, "=");
    const char *text = setting + length + (setting[length] == '=');
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || !(value >= 0 && value <= 1e12))
        bench_fail("--set takes NAME=VALUE, with a value from 0 to 1e12, not %s", setting);
    for (int i = 0; i < COUNT(parameters); i++)
        if (strlen(parameters[i].name) == length &&
            strncmp(parameters[i].name, setting, length) == 0) {
            memcpy((char *)&machine + parameters[i].offset, &value, sizeof value);
            if (machine.clock == 0 || fmin(machine.l1, fmin(machine.l2, machine.l3)) < 1024)
                bench_fail("--set %s: the clock must be above 0, and a cache 1024 or more",
                           setting);
            return;
        }
    bench_fail("the machine has no parameter %.*s: see --help", (int)length, setting);
}

void bench_print_forcible(FILE *stream)
{
    enum { WIDTH = 70 };
    (void)fputs("Solvers:", stream);
    for (const weft_solver *const *solver = weft_solvers; *solver; solver++)
        (void)fprintf(stream, " %s", (*solver)->name);
    (void)fputs("\nParameters of this machine (lib/machine/table.h has their meanings):", stream);
    const weft_machine *machine = weft_machine_for(weft_context_resolve(NULL), INFINITY);
    for (int i = 0, column = WIDTH; i < COUNT(parameters); i++) {
        double value;
        memcpy(&value, (const char *)machine + parameters[i].offset, sizeof value);
        if (column >= WIDTH)
            column = fprintf(stream, "\n ");
        column += fprintf(stream, " %s=%.10g", parameters[i].name, value);
    }
    (void)fputc('\n', stream);
}
