/* The cases of a suite, from its file or from the generator, and the selection among them. */
#include "shapes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct walk {
    const bench_options *options;
    bench_visit *visit;
    int number; /* of the latest case */
    bool family_found;
    char families[MOST_FAMILIES * (FAMILY_SIZE + 1)]; /* those met, each after a space */
} walk;

static bool is_selected(const char *only, int number)
{
    for (const char *next = only; next && *next;) {
        char *end;
        long low = strtol(next, &end, 10), high = *end == '-' ? strtol(end + 1, &end, 10) : low;
        if (end == next || !strchr(",", *end))
            bench_fail("cannot read --only %s: write it like 1,4-6", only);
        if (low <= number && number <= high)
            return true;
        next = end + (*end == ',');
    }
    return !only;
}

static void note_family(walk *w, const char *family)
{
    size_t length = strlen(family), used = strlen(w->families);
    for (const char *at = w->families; (at = strchr(at, ' ')); at++)
        if (strncmp(at + 1, family, length) == 0 && strchr(" ", at[1 + length]))
            return;
    (void)snprintf(w->families + used, sizeof w->families - used, " %s", family);
}

/* Numbers the case, and visits it if it is selected. */
static void offer(walk *w, bench_shape shape)
{
    const bench_options *options = w->options;
    shape.number = ++w->number;
    if (*shape.family)
        note_family(w, shape.family);
    if (options->family && strcmp(options->family, shape.family) != 0)
        return;
    w->family_found = true;
    if (!is_selected(options->only, shape.number))
        return;
    char name[sizeof shape.name];
    memcpy(name, shape.name, sizeof name);
    (void)snprintf(shape.name, sizeof shape.name, "%2d %.140s", shape.number, name);
    w->visit(options, &shape);
}

static void read_family(const char *path, char *heading, char *family)
{
    size_t length = strspn(heading + 1, BENCH_LETTERS "0123456789-_");
    if (length == 0 || length >= FAMILY_SIZE || heading[1 + length] != ']')
        bench_fail("%s: \"%s\" is not a family like [short], of up to %d letters and digits", path,
                   heading, FAMILY_SIZE - 1);
    (void)snprintf(family, FAMILY_SIZE, "%.*s", (int)length, heading + 1);
}

static void walk_file(walk *w, const char *suite)
{
    char path[4096], family[FAMILY_SIZE] = "", *line = NULL;
    (void)snprintf(path, sizeof path, "%s/%s.txt", w->options->cases, suite);
    FILE *file = fopen(path, "r");
    if (!file)
        bench_fail("cannot read %s: %s", path, strerror(errno));
    for (size_t room = 0; getline(&line, &room, file) >= 0;) {
        line[strcspn(line, "#\r\n")] = '\0';
        char *text = line + strspn(line, " \t");
        if (*text == '[') {
            read_family(path, text, family);
        } else if (*text) {
            bench_shape shape = bench_shape_read(w->options, text);
            memcpy(shape.family, family, sizeof family);
            offer(w, shape);
        }
    }
    free(line);
    (void)fclose(file);
}

void bench_each_shape(const bench_options *options, const char *suite, bench_visit *visit)
{
    walk w = {.options = options, .visit = visit};
    if (strcmp(suite, "random") == 0)
        while (w.number < options->count)
            offer(&w, bench_random_shape(options->seed, w.number + 1));
    else
        walk_file(&w, suite);
    if (options->family && !w.family_found)
        bench_fail("the suite %s has no family %s; it has%s", suite, options->family,
                   *w.families ? w.families : " none");
}

static char listed_family[FAMILY_SIZE];

static void list_shape(const bench_options *options, const bench_shape *shape)
{
    (void)options;
    if (*shape->family && strcmp(shape->family, listed_family) != 0)
        printf("[%s]\n", shape->family);
    memcpy(listed_family, shape->family, sizeof listed_family);
    bench_shape_print(shape);
}

void bench_list_shapes(const bench_options *options, const char *suite)
{
    printf("# The suite %s. Each case is followed by its number.\n", suite);
    listed_family[0] = '\0';
    bench_each_shape(options, suite, list_shape);
}
