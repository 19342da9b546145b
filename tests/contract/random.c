/* Seeded random contractions against the oracle, on every candidate, type and instruction set. */
#include "support/random.h"
#include "support/candidates.h"
#include "support/test.h"

#include <stdlib.h>

static const weft_dtype dtypes[] = {WEFT_F32, WEFT_F64, WEFT_C64, WEFT_C128, WEFT_I32, WEFT_I64};

/* On both sides of the sizes of vectors, microtiles, stretches and eager boxes. */
static const int64_t edges[] = {1,  2,  2,  3,  3,  4,  4,  5,  6,  7,  8,  8,  9,  12, 13, 14,
                                15, 16, 16, 17, 23, 24, 25, 31, 32, 33, 40, 41, 48, 64, 65, 81};

enum { MOST_LETTERS = 7, MOST_TERMS = 40000, ROUNDS = 150, FLOATING_TYPES = 4 };

static void shuffle_into(char *to, const char *letters, int count)
{
    int order[2 * MOST_LETTERS];
    random_permutation(count, order);
    for (int i = 0; i < count; i++)
        to[i] = letters[order[i]];
    to[count] = '\0';
}

/* Mostly free, summed and batch modes; sometimes one-sided ones and diagonals. */
static void random_spec(char *spec, size_t size, int64_t *extents)
{
    enum { A = 1, B = 2, C = 4 };
    static const int owners[] = {A | C,     A | C,     A | C, A | C, B | C, B | C,
                                 B | C,     A | B,     A | B, A | B, A | B, A | B,
                                 A | B | C, A | B | C, A,     B,     C};
    char letters[3][2 * MOST_LETTERS], terms[3][2 * MOST_LETTERS + 1];
    int counts[3] = {0};
    int64_t room = MOST_TERMS;
    for (int letter = (int)random_between(0, MOST_LETTERS) - 1; letter >= 0; letter--) {
        int64_t extent = random_between(0, 200) ? edges[random_between(0, COUNT(edges) - 1)] : 0;
        extents[letter] = extent = extent <= room ? extent : room < 3 ? room : 3;
        room /= extent ? extent : 1;
        int owner = owners[random_between(0, COUNT(owners) - 1)];
        for (int i = 0; i < 3; i++) {
            int copies = extent < 6 && random_between(0, 25) == 0 ? 2 : 1;
            while (owner >> i & 1 && copies-- > 0)
                letters[i][counts[i]++] = (char)('a' + letter);
        }
    }
    for (int i = 0; i < 3; i++)
        shuffle_into(terms[i], letters[i], counts[i]);
    if (random_between(0, 7) == 0)
        (void)snprintf(spec, size, "%s->%s", terms[0], terms[2]);
    else
        (void)snprintf(spec, size, "%s,%s->%s", terms[0], terms[1], terms[2]);
}

static weft_scalar random_scalar(weft_dtype dtype, int usual)
{
    if (random_between(0, 1))
        return weft_int(usual);
    if (dtype == WEFT_I32 || dtype == WEFT_I64 || random_between(0, 2) == 0)
        return weft_int(random_between(-2, 3));
    return weft_complex(0.75, dtype == WEFT_C64 || dtype == WEFT_C128 ? -1.5 : 0);
}

static void vary(contraction *made, weft_dtype dtype)
{
    made->alpha = random_scalar(dtype, 1);
    made->beta = random_scalar(dtype, 0);
    for (int i = 0; i < made->count; i++)
        made->labelled[i].conjugate = random_between(0, 2) == 0;
}

/* The planner's choice is right, and cutting it for any number of threads changes no bit. */
static void verify_chosen(contraction *made, weft_isa isa, int threads)
{
    const operand *output = made->operands[made->count];
    weft_context ctx = eager_context(1, isa);
    ctx.eager = false;
    if (contraction_run(made, &ctx) != WEFT_OK || !contraction_is_right(made))
        ck_abort_msg("%s is wrong on %s. %s", made->description, weft_isa_name(isa),
                     weft_last_error());
    char *serial = malloc(output->bytes);
    if (!serial)
        abort();
    memcpy(serial, output->storage, output->bytes);
    ctx.eager = true;
    ctx.threads = threads;
    if (contraction_run(made, &ctx) != WEFT_OK ||
        memcmp(serial, output->storage, output->bytes) != 0)
        ck_abort_msg("%s differs on %d threads on %s", made->description, threads,
                     weft_isa_name(isa));
    free(serial);
}

/* The solvers that have run in this test, on each instruction set. */
static unsigned ran[WEFT_ISA_NEON + 1];

static void verify_solver(contraction *made, const char *solver, int threads)
{
    for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++)
        if (weft_isa_available(isa))
            ran[isa] |= verify_candidates(made, isa, solver, threads);
}

static void verify_everywhere(contraction *made)
{
    static const int teams[] = {1, 2, 3, 8};
    static int turn;
    for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++)
        if (weft_isa_available(isa))
            verify_chosen(made, isa, teams[turn++ % COUNT(teams)]);
    verify_solver(made, NULL, turn++ % 5 ? 1 : 2);
}

/* These solvers must have run on every instruction set. */
static void assert_ran(unsigned solvers)
{
    for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++) {
        unsigned expected = weft_isa_available(isa) ? solvers & multiplying_solvers() : 0;
        ck_assert_uint_eq(ran[isa] & expected, expected);
    }
}

START_TEST(random_contractions_are_right_with_the_same_bits_on_any_team)
{
    random_start(_i);
    for (int round = 0; round < random_rounds(ROUNDS); round++) {
        char spec[64];
        int64_t extents[LETTERS];
        random_spec(spec, sizeof spec, extents);
        contraction *made = contraction_create(spec, extents, dtypes[_i], round % 4);
        vary(made, dtypes[_i]);
        verify_everywhere(made);
        contraction_free(made);
    }
    assert_ran(~0U);
}
END_TEST

/* The boxes and chunks of a sum do not shrink for tests, so these sums are really long. */
START_TEST(sums_on_both_sides_of_each_box_and_chunk)
{
    static const int64_t depths[] = {31,  32,   33,   127,  129,  191,  192,  193,
                                     256, 383,  384,  385,  512,  576,  577,  768,
                                     769, 1023, 1024, 1025, 2048, 2049, 4097, 20001};
    random_start(100 + _i);
    for (int round = 0; round < random_rounds(COUNT(depths)); round++) {
        /* In steps that mix short and long sums, and that differ by type, for runs of fewer rounds.
         */
        int i = (7 * round + 4 * _i) % COUNT(depths);
        int64_t part = random_between(2, 19);
        int64_t single[] = {random_between(1, 11), random_between(1, 7), depths[i]};
        int64_t split[] = {single[0], single[1], part, depths[i] / part + 1};
        contraction *made =
            i % 2 == _i % 2
                ? contraction_create("ac,cb->ab", single, dtypes[_i], random_between(0, 3))
                : contraction_create("cad,dcb->ab", split, dtypes[_i], random_between(0, 3));
        vary(made, dtypes[_i]);
        verify_everywhere(made);
        contraction_free(made);
    }
    assert_ran(~solver_bit("staged"));
}
END_TEST

/* From 256 KiB of A on, a small output can be computed in A's order and transposed at the end. */
START_TEST(a_small_output_is_transposed_after_its_sum)
{
    random_start(500 + _i);
    static const char *const specs[] = {"abc,c->ba", "acbe,cd->dbea", "abcz,cz->zba"};
    int64_t extents[LETTERS] = {26, 7, 200, 2, 2, [25] = 2};
    extents[2] *= _i % 3 == 0 ? 2 : 1;
    contraction *made = contraction_create(specs[_i % 3], extents, dtypes[_i], FIRST_ORDER);
    vary(made, dtypes[_i]);
    verify_solver(made, "skinny", 2);
    contraction_free(made);
    assert_ran(solver_bit("skinny"));
}
END_TEST

/* Random shapes seldom have what a stage needs: long runs of A across those of C, which are whole
 * lines or not and fill one stage or several, and sums of one box or several. */
START_TEST(transposing_products_on_both_sides_of_each_stage)
{
    static const int64_t runs[] = {3, 8, 21, 32, 53, 85}, depths[] = {5, 6, 9, 96, 97};
    random_start(300 + _i);
    for (int i = 0; i < random_rounds(COUNT(runs) * COUNT(depths)); i++) {
        int64_t extents[] = {runs[i % COUNT(runs)], random_between(7, 35), random_between(1, 10),
                             depths[i % COUNT(depths)]};
        contraction *made = contraction_create("bda,dc->abc", extents, dtypes[_i],
                                               i % 7 % 3 ? FIRST_ORDER : random_between(0, 3));
        if (i % 4 == 3)
            vary(made, dtypes[_i]);
        verify_solver(made, "staged", 1 + i % 3);
        contraction_free(made);
    }
    assert_ran(solver_bit("staged"));
}
END_TEST

/* Short modes in each role, beside a long one: inputs within one window or several or too far
 * apart, records of every length, and a last vector that is whole or is not. */
START_TEST(short_modes_on_both_sides_of_each_window)
{
    static const char *const specs[] = {"az,ba->bz",   "az,a->z",        "za,ba->bz", "az,ba->zb",
                                        "abz,cb->acz", "acz,cbz->abz",   "az,az->z",  "az,bz->abz",
                                        "az,cb->aczb", "abzc,debc->adze"};
    random_start(400 + _i);
    for (int i = 0; i < random_rounds(6 * COUNT(specs)); i++) {
        int64_t extents[LETTERS] = {[25] = i % 3 ? random_between(9, 150) : 64};
        for (int letter = 0; letter < 5; letter++)
            extents[letter] = random_between(2, letter < 2 && i % 4 == 0 ? 11 : 4);
        contraction *made = contraction_create(specs[i % COUNT(specs)], extents, dtypes[_i],
                                               i % 7 ? FIRST_ORDER : random_between(0, 3));
        if (i % 9 < 4)
            vary(made, dtypes[_i]);
        verify_solver(made, "direct", 1 + i % 2);
        contraction_free(made);
    }
    assert_ran(solver_bit("direct"));
}
END_TEST

/* The rows of a microtile are spread over a mode that has 32 indices or more, if their fibers are
 * long.
 */
START_TEST(long_dots_with_few_columns)
{
    static const char *const specs[] = {"abc,ad->bcd", "acb,ad->dcb", "ab,ab->b"};
    random_start(600 + _i);
    for (int i = 0; i < COUNT(specs) + random_rounds(COUNT(specs)); i++) {
        int64_t extents[] = {random_between(256, 280), random_between(32, 45), random_between(1, 3),
                             random_between(1, 3)};
        contraction *made =
            contraction_create(specs[i % COUNT(specs)], extents, dtypes[_i], FIRST_ORDER);
        vary(made, dtypes[_i]);
        verify_solver(made, "direct", 1 + i % 2);
        contraction_free(made);
    }
    assert_ran(solver_bit("direct"));
}
END_TEST

/* Columns in every kind of piece, in whole vectors and with a rest, each with every width. Their
 * sums have a rest of terms, several modes, or several chunks. */
START_TEST(long_sums_of_columns)
{
    static const char *const specs[] = {"ac,cb->ab", "aec,bc->bea", "acd,dcb->ba", "acz,cbz->azb"};
    static const int64_t lengths[] = {2, 3, 5, 9, 16, 37, 61, 2203};
    random_start(700 + _i);
    for (int i = 0; i < COUNT(lengths) + random_rounds(3 * COUNT(lengths)); i++) {
        int64_t length = lengths[i % COUNT(lengths)], terms = length > 100 ? 260 : 4100;
        int64_t extents[LETTERS] = {
            length, random_between(1, 5), terms + random_between(0, 9), 2, 2, [25] = 2};
        contraction *made = contraction_create(specs[i / 3 % COUNT(specs)], extents, dtypes[_i],
                                               i % 5 == 4 ? ANY_STRIDES : FIRST_ORDER);
        vary(made, dtypes[_i]);
        verify_solver(made, "columns", 1 + i % 3);
        contraction_free(made);
    }
    assert_ran(solver_bit("columns"));
}
END_TEST

/* Every number of terms, with fibers in pieces, of a few vectors, and long enough to be aligned.
 * The third expression is gathered. */
START_TEST(strokes_of_every_length)
{
    static const char *const specs[] = {"ac,cb->ab", "acd,cb->abd", "cad,bcd->abd", "acd,cbd->abd"};
    static const int64_t lengths[] = {2, 3, 4, 7, 8, 13, 16, 27, 32, 50, 64, 131, 160};
    random_start(800 + _i);
    for (int i = 0; i < random_rounds(COUNT(lengths) * WEFT_STROKE_TERMS); i++) {
        int64_t extents[] = {lengths[i % COUNT(lengths)], random_between(1, 19),
                             1 + i % WEFT_STROKE_TERMS, random_between(2, 3)};
        contraction *made = contraction_create(specs[random_between(0, COUNT(specs) - 1)], extents,
                                               dtypes[_i], FIRST_ORDER);
        if (i % 3 == 0)
            vary(made, dtypes[_i]);
        verify_solver(made, "direct", 1 + i % 2);
        contraction_free(made);
    }
    assert_ran(solver_bit("direct"));
}
END_TEST

/* Small matrices that stay in registers, beside rows that are in place or picked. Only an operand
 * of several boxes is picked loosely. */
START_TEST(steady_microtiles_of_every_size)
{
    static const char *const specs[] = {"acz,cb->abz", "cz,cb->bz", "caz,cbd->badz", "cz,cz->z"};
    random_start(1000 + _i);
    for (int i = 0; i < random_rounds(3 * WEFT_STEADY_TERMS * WEFT_STEADY_COLUMNS); i++) {
        int64_t extents[LETTERS] = {random_between(2, 40), 1 + i / 4 % WEFT_STEADY_COLUMNS,
                                    1 + i % WEFT_STEADY_TERMS, 2, [25] = random_between(20, 99)};
        contraction *made = contraction_create(specs[random_between(0, COUNT(specs) - 1)], extents,
                                               dtypes[_i], FIRST_ORDER);
        made->labelled[0].conjugate = random_between(0, 1);
        made->labelled[1].conjugate = random_between(0, 1);
        verify_solver(made, "direct", 1 + i % 2);
        contraction_free(made);
    }
    assert_ran(solver_bit("direct"));
}
END_TEST

/* Leads of which a vector holds several, one or a part; that B has contiguous or not; in columns of
 * one piece or several; with one chunk or several. A short first mode of the other terms gives way.
 */
START_TEST(columns_with_a_summed_lead)
{
    static const char *const specs[] = {"cad,cd->a",     "caed,dc->ea", "cadz,cdz->az",
                                        "acde,edc->a",   "cade,ced->a", "cad,cbd->ba",
                                        "cadz,dbcz->azb"};
    static const int64_t leads[] = {2, 3, 4, 5, 8, 9, 16, 17, 37};
    random_start(900 + _i);
    for (int i = 0; i < COUNT(leads) + random_rounds(2 * COUNT(leads)); i++) {
        int64_t extents[LETTERS] = {i % 4 == 3 ? 531 : random_between(2, 40),
                                    0,
                                    leads[i % COUNT(leads)],
                                    i % 4 == 2 ? random_between(260, 270) : random_between(2, 11),
                                    2,
                                    [25] = 2};
        contraction *made =
            contraction_create(specs[i % COUNT(specs)], extents, dtypes[_i], FIRST_ORDER);
        vary(made, dtypes[_i]);
        verify_solver(made, "columns", 1 + i % 3);
        contraction_free(made);
    }
    assert_ran(solver_bit("columns"));
}
END_TEST

enum { LARGE_CASES = 23 };

/* Large enough for several real blocks, prefetching and a team, with nothing forced. */
START_TEST(large_contractions_have_the_same_bits_on_1_2_3_and_8_threads)
{
    static const struct {
        const char *spec;
        int64_t extents[LETTERS];
    } cases[LARGE_CASES] = {
        {"ac,cb->ab", {261, 130, 397}},
        {"dbea,ec->abcd", {24, 9, 10, 27, 33}},
        {"ea,ebcd->abcd", {20, 17, 16, 15, 40}},
        {"cad,dcb->ab", {9, 8, 310, 290}},
        {"abc,a->bc", {301, 40, 50}},
        {"abc,c->ab", {61, 50, 300}},
        {"acz,cbz->abz", {5, 6, 7, [25] = 3000}},
        {"za,zb->zab", {20, 9, [25] = 1001}},
        {"ab,cd->acbd", {24, 23, 22, 21}},
        {"abc->b", {70, 80, 90}},
        {"bda,dc->abc", {20, 50, 5, 200}},
        {"dcba,ed->abce", {40, 3, 50, 70, 6}},
        {"bda,dc->abc", {37, 91, 13, 150}},
        {"dbea,ec->abcd", {32, 7, 9, 40, 33}},
        {"acz,cbz->zab", {70, 9, 101, [25] = 43}},
        {"aebf,dfce->abcd", {13, 11, 9, 14, 7, 10}},
        {"az,ba->bz", {3, 3, [25] = 30011}},
        {"acz,cbz->abz", {3, 3, 3, [25] = 9001}},
        {"bzcd,efbc->ezfd", {0, 2, 2, 37, 2, 2, [25] = 300}},
        {"ab,a->b", {1100, 1050}},
        {"abc,ad->cdb", {3, 131, 67, 5}},
        {"abcz,baz->cz", {9, 7, 53, [25] = 61}},
        {"ab,c->bca", {5003, 2, 23}},
    };
    static const int teams[] = {2, 3, 8};
    /* In steps that mix the kinds, for runs of fewer rounds. */
    int n = 8 * _i % LARGE_CASES;
    random_start(200 + n);
    contraction *made =
        contraction_create(cases[n].spec, cases[n].extents, dtypes[n % 4], FIRST_ORDER);
    const operand *output = made->operands[made->count];
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 1;
    assert_ok(contraction_run(made, &ctx));
    ck_assert_msg(contraction_is_right(made), "%s", made->description);
    char *serial = malloc(output->bytes);
    if (!serial)
        abort();
    memcpy(serial, output->storage, output->bytes);
    for (int i = 0; i < COUNT(teams); i++) {
        ctx.threads = teams[i];
        assert_ok(contraction_run(made, &ctx));
        ck_assert(memcmp(serial, output->storage, output->bytes) == 0);
    }
    free(serial);
    contraction_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_contractions_are_right_with_the_same_bits_on_any_team, 0,
                        COUNT(dtypes));
    tcase_add_loop_test(tests, sums_on_both_sides_of_each_box_and_chunk, 0, COUNT(dtypes));
    tcase_add_loop_test(tests, a_small_output_is_transposed_after_its_sum, 0, COUNT(dtypes));
    tcase_add_loop_test(tests, transposing_products_on_both_sides_of_each_stage, 0, COUNT(dtypes));
    tcase_add_loop_test(tests, short_modes_on_both_sides_of_each_window, 0, COUNT(dtypes));
    tcase_add_loop_test(tests, long_dots_with_few_columns, 0, COUNT(dtypes));
    tcase_add_loop_test(tests, long_sums_of_columns, 0, COUNT(dtypes));
    tcase_add_loop_test(tests, strokes_of_every_length, 0, FLOATING_TYPES);
    tcase_add_loop_test(tests, steady_microtiles_of_every_size, 0, FLOATING_TYPES);
    tcase_add_loop_test(tests, columns_with_a_summed_lead, 0, COUNT(dtypes));
    tcase_add_loop_test(tests, large_contractions_have_the_same_bits_on_1_2_3_and_8_threads, 0,
                        random_rounds(LARGE_CASES));
}
