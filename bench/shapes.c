/* The text of one case: reading it and printing it. */
#include "shapes.h"

#include <stdlib.h>
#include <string.h>

static const char letters[] = BENCH_LETTERS, blanks[] = " \t\r\n", separators[] = " ,\t\r\n";

static const char *const layouts[] = {"first", "last", "mixed", "view"};

static const struct {
    const char *code;
    weft_dtype dtype;
} types[] = {{"f4", WEFT_F32},   {"f8", WEFT_F64}, {"c8", WEFT_C64},
             {"c16", WEFT_C128}, {"i4", WEFT_I32}, {"i8", WEFT_I64}};

int bench_label(char letter)
{
    return (int)(strchr(letters, letter) - letters);
}

const char *bench_type_code(weft_dtype dtype)
{
    for (int i = 0; i < COUNT(types); i++)
        if (types[i].dtype == dtype)
            return types[i].code;
    bench_fail("a case cannot have the type %s", weft_dtype_name(dtype));
}

static bool is_word(const char *text, size_t length, const char *word)
{
    return strlen(word) == length && strncmp(text, word, length) == 0;
}

int bench_layout_named(const char *word, size_t length)
{
    for (int i = 0; i < COUNT(layouts); i++)
        if (is_word(word, length, layouts[i]))
            return i;
    return -1;
}

static void parse_terms(const char *spec, bench_shape *shape)
{
    shape->count = 1;
    for (const char *next = spec; *next; next++)
        shape->count += *next == ',';
    if (shape->count > MOST_INPUTS || strlen(spec) >= sizeof shape->spec)
        bench_fail("%s has more than %d inputs or %zu characters", spec, MOST_INPUTS,
                   sizeof shape->spec - 1);
    const char *next = spec;
    for (int i = 0; i <= shape->count; i++) {
        const char *separator = i == shape->count ? "" : i == shape->count - 1 ? "->" : ",";
        size_t length = strspn(next, letters), skip = strlen(separator);
        if (length > MOST_LETTERS || strncmp(next + length, separator, skip ? skip : 1) != 0)
            bench_fail("\"%s\" is not an einsum like ab,bc->ac", spec);
        memcpy(shape->terms[i], next, length);
        next += length + skip;
    }
    (void)snprintf(shape->spec, sizeof shape->spec, "%s", spec);
}

static void parse_word(const char *word, size_t length, bench_shape *shape)
{
    int layout = bench_layout_named(word, length);
    if (layout >= 0) {
        shape->layout = layout;
    } else if (is_word(word, length, "aligned") || is_word(word, length, "unaligned")) {
        shape->unaligned = *word == 'u';
    } else if (is_word(word, length, "same")) {
        shape->same = true;
    } else {
        char *end = NULL;
        long long extent =
            strchr(letters, *word) && word[1] == '=' ? strtoll(word + 2, &end, 10) : 0;
        if (extent < 1 || extent > INT32_MAX || end != word + length)
            bench_fail("cannot read the extents at \"%s\": write them like a=40,b=50", word);
        shape->extents[bench_label(*word)] = extent;
    }
}

static void check_extents(bench_shape *shape)
{
    const char *spec = shape->spec;
    double terms = 1;
    for (const char *letter = letters; *letter; letter++) {
        int64_t *extent = &shape->extents[letter - letters];
        if (strchr(spec, *letter) && *extent == 0)
            bench_fail("%s needs an extent for %c, like %c=40", spec, *letter, *letter);
        *extent = strchr(spec, *letter) ? *extent : 0;
        terms *= *extent ? (double)*extent + 2 : 1;
    }
    if (terms > 1e17)
        bench_fail("%s with these extents has about %.0g terms, which is too many", spec, terms);
}

static void check_same(const bench_shape *shape)
{
    const char *a = shape->terms[0], *b = shape->terms[1];
    bool alike = shape->count == 2 && strlen(a) == strlen(b) && shape->layout != LAYOUT_MIXED;
    for (; alike && *a; a++, b++)
        alike = shape->extents[bench_label(*a)] == shape->extents[bench_label(*b)];
    if (!alike)
        bench_fail("\"same\" needs two inputs with equal extents and layouts, which %s lacks",
                   shape->spec);
}

static void parse(const char *spec, const char *words, bench_shape *shape)
{
    parse_terms(spec, shape);
    for (const char *next = words; *(next += strspn(next, separators));) {
        size_t length = strcspn(next, separators);
        parse_word(next, length, shape);
        next += length;
    }
    check_extents(shape);
    if (shape->same)
        check_same(shape);
}

bench_shape bench_shape_parse(const bench_options *options, const char *spec, const char *words)
{
    bench_shape shape = {.dtype = options->dtype, .layout = options->layout};
    parse(spec, words, &shape);
    (void)snprintf(shape.name, sizeof shape.name, "%s", spec);
    return shape;
}

/* Ends the first word of the text and returns it, leaving the rest. */
static char *take_word(char **text)
{
    char *word = *text + strspn(*text, blanks);
    *text = word + strcspn(word, blanks);
    if (**text)
        *(*text)++ = '\0';
    return word;
}

bench_shape bench_shape_read(const bench_options *options, char *line)
{
    const char *first = take_word(&line);
    for (int i = 0; i < COUNT(types); i++)
        if (strcmp(first, types[i].code) == 0) {
            bench_shape shape = {.dtype = types[i].dtype, .layout = LAYOUT_LAST, .unaligned = true};
            const char *spec = take_word(&line);
            parse(spec, line, &shape);
            (void)snprintf(shape.name, sizeof shape.name, "%s %s", types[i].code, shape.spec);
            return shape;
        }
    if (!strstr(first, "->"))
        bench_fail("\"%s\" is neither an einsum like ab,bc->ac nor one of the types f4, f8, c8, "
                   "c16, i4 and i8",
                   first);
    return bench_shape_parse(options, first, line);
}

void bench_shape_print(const bench_shape *shape)
{
    printf("%-3s %-22s", bench_type_code(shape->dtype), shape->spec);
    for (int label = 0; label < MOST_LETTERS; label++)
        if (shape->extents[label])
            printf(" %c=%lld", letters[label], (long long)shape->extents[label]);
    printf(" %s %s%s # %d\n", layouts[shape->layout], shape->unaligned ? "unaligned" : "aligned",
           shape->same ? " same" : "", shape->number);
}
