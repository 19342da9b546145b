/* The generator of the random suite. It measures nothing and calls no function that rounds, so a
 * seed gives the same cases on every machine. */
#include "shapes.h"

#include <math.h>
#include <string.h>

/* The nominal machine: about what two cores reach on such cases, in double. */
static const double nominal_flops = 50e9, nominal_bytes = 20e9;

/* A case takes 10 us to 50 ms there. Each doubling of the time gets an equal share of the cases. */
static const double shortest = 10e-6, longest = 50e-3;
enum { DOUBLINGS = 12 };

enum { MOST_ORDER = 6, MOST_BYTES = 512 << 20 };

/* After this many sets of extents that miss the time, the modes are drawn again. */
enum { TRIES = 3000 };

typedef enum role { LEFT, RIGHT, SUMMED, BATCH, ROLES } role;

/* The roles of the modes of A, B and C, slowest first as in a batch of matrix products. */
static const role roles_of[3][3] = {
    {BATCH, LEFT, SUMMED}, {BATCH, SUMMED, RIGHT}, {BATCH, LEFT, RIGHT}};

/* A number below `bound`, by SplitMix64. */
static int draw(uint64_t *state, int bound)
{
    uint64_t bits = *state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return (int)((bits ^ bits >> 31) % (uint64_t)bound);
}

/* An index into percentages that add up to 100. */
static int draw_weighted(uint64_t *state, const int *percentages)
{
    int index = 0;
    for (int left = draw(state, 100); left >= percentages[index]; index++)
        left -= percentages[index];
    return index;
}

/* The first input has order 2 or more. The second and the output may be vectors. */
static void draw_counts(uint64_t *state, int *counts)
{
    static const int percentages[ROLES][5] = {[LEFT] = {8, 32, 32, 18, 10},
                                              [RIGHT] = {14, 48, 28, 10},
                                              [SUMMED] = {8, 54, 28, 10},
                                              [BATCH] = {66, 27, 7}};
    for (bool fits = false; !fits;) {
        for (int r = 0; r < ROLES; r++)
            counts[r] = draw_weighted(state, percentages[r]);
        fits = true;
        for (int i = 0; i < 3; i++) {
            int order = counts[roles_of[i][0]] + counts[roles_of[i][1]] + counts[roles_of[i][2]];
            fits = fits && order >= (i == 0 ? 2 : 1) && order <= MOST_ORDER;
        }
    }
}

static void swap(char *a, char *b)
{
    char first = *a;
    *a = *b;
    *b = first;
}

static void shuffle(uint64_t *state, char *letters)
{
    for (int i = (int)strlen(letters); i > 1; i--)
        swap(&letters[i - 1], &letters[draw(state, i)]);
}

/* Most operands have their modes in any order, but keep a batch outermost as applications do. */
static void draw_terms(uint64_t *state, const int *counts, bench_shape *shape)
{
    int first[ROLES] = {0};
    for (int r = 1; r < ROLES; r++)
        first[r] = first[r - 1] + counts[r - 1];
    int outermost = draw(state, 4) ? counts[BATCH] : 0;
    for (int i = 0; i < 3; i++) {
        char *term = shape->terms[i];
        int order = 0;
        for (const role *r = roles_of[i]; r < roles_of[i] + 3; r++)
            for (int mode = 0; mode < counts[*r]; mode++)
                term[order++] = BENCH_LETTERS[first[*r] + mode];
        term[order] = '\0';
        if (draw(state, 4))
            shuffle(state, term + outermost);
        for (int mode = 0; shape->layout == LAYOUT_FIRST && mode < order / 2; mode++)
            swap(&term[mode], &term[order - 1 - mode]);
    }
}

static int draw_extent(uint64_t *state)
{
    enum { SHORT, ODD, ROUND, LONG, VERY_LONG };
    static const int percentages[] = {
        [SHORT] = 26, [ODD] = 24, [ROUND] = 20, [LONG] = 22, [VERY_LONG] = 8};
    int kind = draw_weighted(state, percentages);
    if (kind == SHORT)
        return 2 + draw(state, 7);
    if (kind == ODD)
        return 9 + 2 * draw(state, 28);
    if (kind == ROUND) {
        int factor = 2 + draw(state, 2);
        return factor << (3 + draw(state, 5));
    }
    int least = kind == LONG ? 64 << draw(state, 5) : 2048 << draw(state, 10);
    return least + draw(state, least);
}

static bool takes_between(const bench_shape *shape, double least, double most)
{
    bench_result work = bench_shape_work(shape);
    double bytes = work.read + work.write;
    int lanes = shape->dtype == WEFT_F32 || shape->dtype == WEFT_C64 ? 2 : 1;
    double seconds = fmax(work.flops / (nominal_flops * lanes), bytes / nominal_bytes);
    return bytes <= MOST_BYTES && least <= seconds && seconds <= most;
}

static bool draw_extents(uint64_t *state, const int *counts, int doubling, bench_shape *shape)
{
    double least = shortest * (1 << doubling),
           most = doubling == DOUBLINGS - 1 ? longest : 2 * least;
    int modes = counts[LEFT] + counts[RIGHT] + counts[SUMMED] + counts[BATCH];
    memset(shape->extents, 0, sizeof shape->extents);
    for (int try = 0; try < TRIES; try++) {
        for (int label = 0; label < modes; label++)
            shape->extents[label] = draw_extent(state);
        if (takes_between(shape, least, most))
            return true;
    }
    return false;
}

static const char *family_of(const int *counts)
{
    if (counts[SUMMED] == 0)
        return "unsummed";
    if (counts[BATCH] > 0)
        return "batches";
    return counts[LEFT] == 0 || counts[RIGHT] == 0 ? "vectors" : "products";
}

bench_shape bench_random_shape(uint64_t seed, int number)
{
    static const weft_dtype types[] = {WEFT_F64, WEFT_F32, WEFT_C128, WEFT_C64};
    static const int percentages[] = {40, 30, 15, 15};
    /* An odd factor that is unrelated to the generator's step keeps the cases' streams apart. */
    uint64_t state = seed * UINT64_C(0xd1342543de82ef95) + (uint64_t)number;
    bench_shape shape = {.count = 2, .unaligned = true};
    shape.dtype = types[draw_weighted(&state, percentages)];
    shape.layout = draw(&state, 2) ? LAYOUT_LAST : LAYOUT_FIRST;
    int doubling = draw(&state, DOUBLINGS), counts[ROLES];
    do {
        draw_counts(&state, counts);
        draw_terms(&state, counts, &shape);
    } while (!draw_extents(&state, counts, doubling, &shape));
    (void)snprintf(shape.spec, sizeof shape.spec, "%.*s,%.*s->%.*s", MOST_ORDER, shape.terms[0],
                   MOST_ORDER, shape.terms[1], MOST_ORDER, shape.terms[2]);
    (void)snprintf(shape.name, sizeof shape.name, "%s %s", bench_type_code(shape.dtype),
                   shape.spec);
    (void)snprintf(shape.family, sizeof shape.family, "%s", family_of(counts));
    return shape;
}
