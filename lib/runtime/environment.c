#include "runtime/environment.h"

#include "kernels/isa.h"
#include "runtime/context.h"
#include "runtime/placement.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static weft_environment environment;

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

/* OpenMP allows white space around a value. */
static const char *skip_space(const char *text)
{
    return text + strspn(text, " \t\n\v\f\r");
}

/* OpenMP ignores anything but a list of positive numbers, and says so itself. */
static bool is_thread_list(const char *text)
{
    for (char *end; text && strtol(text, &end, 10) > 0; text++) {
        text = skip_space(end);
        if (*text != ',')
            return *text == '\0';
    }
    return false;
}

static void warn(const char *name, const char *value, const char *reason)
{
    snprintf(environment.warnings[environment.warning_count++], WEFT_WARNING_SIZE,
             "%s=%.40s is ignored: %s", name, value, reason);
}

static void read_threads(void)
{
    const char *value = variable("WEFT_NUM_THREADS");
    if (!value)
        return;
    char *end;
    long threads = strtol(value, &end, 10);
    if (*end == '\0' && threads >= 1 && threads <= WEFT_MAX_THREADS)
        environment.threads = (int)threads;
    else
        warn("WEFT_NUM_THREADS", value, "expected a whole number from 1 to 1024");
}

static void read_placement(void)
{
    const char *value = variable("WEFT_PLACEMENT");
    if (!value)
        return;
    for (int placement = 0; placement < WEFT_PLACEMENT_END; placement++) {
        if (strcasecmp(value, weft_placement_name(placement)) == 0) {
            environment.placement = placement;
            return;
        }
    }
    warn("WEFT_PLACEMENT", value, "expected spread, close, none or default");
}

static void read_isa(void)
{
    environment.isa = weft_isa_best();
    const char *value = variable("WEFT_ISA");
    if (!value)
        return;
    int isa = 0;
    while (isa < WEFT_ISA_END && strcasecmp(value, weft_isa_name(isa)) != 0)
        isa++;
    if (isa == WEFT_ISA_END) {
        warn("WEFT_ISA", value, "expected portable, avx2, avx512, neon or default");
    } else if (weft_isa_available(isa)) {
        environment.isa = isa;
        environment.isa_forced = true;
    } else if (isa != WEFT_ISA_DEFAULT) {
        warn("WEFT_ISA", value, "this CPU or build does not have it");
    }
}

static void read_all(void)
{
    read_threads();
    read_placement();
    read_isa();
    environment.openmp_threads = is_thread_list(variable("OMP_NUM_THREADS"));
    environment.openmp_places = variable("OMP_PROC_BIND") || variable("OMP_PLACES");
}

const weft_environment *weft_read_environment(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_all);
    return &environment;
}
