/* Reading cases. */
#include "shapes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char letters[] = "abcdefghijklmnopqrstuvwxyz";

static void parse_terms(const char *spec, bench_shape *shape)
{
    shape->count = strchr(spec, ',') ? 2 : 1;
    const char *next = spec;
    for (int i = 0; i <= shape->count; i++) {
        const char *separator = i == shape->count ? "" : i == shape->count - 1 ? "->" : ",";
        size_t length = strspn(next, letters), skip = strlen(separator);
        if (length > MOST_LETTERS || strncmp(next + length, separator, skip ? skip : 1) != 0)
            bench_fail("\"%s\" is not an einsum like ab,bc->ac: one or two inputs, in lower case",
                       spec);
        memcpy(shape->terms[i], next, length);
        next += length + skip;
    }
}

bench_shape bench_shape_parse(const char *spec, const char *extents)
{
    bench_shape shape = {0};
    parse_terms(spec, &shape);
    (void)snprintf(shape.spec, sizeof shape.spec, "%s", spec);
    (void)snprintf(shape.name, sizeof shape.name, "%s", spec);
    for (const char *next = extents; *(next += strspn(next, " ,\t\r\n"));) {
        char *end = NULL;
        long long extent =
            strchr(letters, *next) && next[1] == '=' ? strtoll(next + 2, &end, 10) : 0;
        if (extent < 1 || extent > INT32_MAX || !strchr(" ,\t\r\n", *end))
            bench_fail("cannot read the extents at \"%s\": write them like a=40,b=50", next);
        shape.extents[*next - 'a'] = extent;
        next = end;
    }
    double terms = 1;
    for (const char *letter = letters; *letter; letter++) {
        int64_t *extent = &shape.extents[*letter - 'a'];
        if (strchr(spec, *letter) && *extent == 0)
            bench_fail("%s needs an extent for %c, like %c=40", spec, *letter, *letter);
        *extent = strchr(spec, *letter) ? *extent : 0;
        terms *= *extent ? (double)*extent + 2 : 1;
    }
    if (terms > 1e17)
        bench_fail("%s with these extents has about %.0g terms, which is too many", spec, terms);
    return shape;
}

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

void bench_each_shape(const bench_options *options, const char *name,
                      void (*visit)(const bench_options *, const bench_shape *))
{
    char path[4096], line[512];
    (void)snprintf(path, sizeof path, "%s/%s.txt", options->cases, name);
    FILE *file = fopen(path, "r");
    if (!file)
        bench_fail("cannot read %s: %s", path, strerror(errno));
    for (int number = 0; fgets(line, sizeof line, file);) {
        char *extents, *spec = strtok_r(line, " \t\r\n", &extents);
        if (!spec || *spec == '#' || !is_selected(options->only, ++number))
            continue;
        bench_shape shape = bench_shape_parse(spec, extents ? extents : "");
        (void)snprintf(shape.name, sizeof shape.name, "%2d %s", number, shape.spec);
        visit(options, &shape);
    }
    (void)fclose(file);
}
