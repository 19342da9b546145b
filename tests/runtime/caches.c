/* The caches that each thread has, and the blocks that follow, on machines that hwloc makes up. */
#include "contract/blocking/blocking.h"
#include "contract/product.h"
#include "runtime/topology.h"
#include "support/test.h"

#include <hwloc.h>
#include <stdlib.h>

enum { KIB = 1 << 10 };

#define CHIPLETS "l3:8(size=32MiB) l2:8(size=512KiB) l1d:1(size=32KiB) core:1 pu:2"
#define CLUSTERS "l3:1(size=24MiB) l2:4(size=2MiB) l1d:4(size=32KiB) core:1 pu:1"
#define MESH "package:2 l3:1(size=48MiB) l2:32(size=1MiB) l1d:1(size=48KiB) core:1 pu:2"

static const struct {
    const char *machine;
    int threads;
    int64_t l1, l2, l3; /* of each thread, in KiB */
} teams[] = {{CHIPLETS, 1, 32, 512, 32768},
             {CHIPLETS, 4, 32, 512, 8192},
             {CHIPLETS, 64, 32, 512, 4096},
             {CHIPLETS, 65, 16, 256, 2048},
             {CLUSTERS, 1, 32, 2048, 24576},
             {CLUSTERS, 16, 32, 512, 1536},
             {MESH, 64, 48, 1024, 1536},
             {MESH, 128, 24, 512, 768},
             {"l3:1(size=508MiB) l2:3(size=64KiB) l1d:1(size=8KiB) core:1 pu:1", 1, 16, 128, 32768},
             {"pu:64", 64, 32, 512, 4096}};

START_TEST(each_thread_has_its_part_of_a_shared_cache)
{
    static weft_topology topology;
    hwloc_topology_t source;
    ck_assert(!hwloc_topology_init(&source) &&
              !hwloc_topology_set_synthetic(source, teams[_i].machine) &&
              !hwloc_topology_load(source));
    weft_topology_from_hwloc(source, &topology);
    hwloc_topology_destroy(source);
    weft_caches caches = weft_caches_per_thread(&topology, teams[_i].threads);
    ck_assert_int_eq(caches.l1, teams[_i].l1 * KIB);
    ck_assert_int_eq(caches.l2, teams[_i].l2 * KIB);
    ck_assert_int_eq(caches.l3_share, teams[_i].l3 * KIB);
}
END_TEST

#ifdef _OPENMP
START_TEST(what_a_thread_packs_fits_its_part)
{
    enum { N = 20000 };
    static weft_product product;
    ck_assert_int_eq(setenv("HWLOC_SYNTHETIC", teams[_i].machine, true), 0);
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = teams[_i].threads;
    weft_iter matrix = {NULL, WEFT_F64, 2, (int64_t[]){N, N}, (int64_t[]){1, N}, 0};
    weft_operand inputs[] = {{matrix, (int[]){0, 2}, false}, {matrix, (int[]){2, 1}, false}};
    assert_ok(weft_product_make("test", &ctx, 2, inputs,
                                (weft_operand){matrix, (int[]){0, 1}, false}, &product));
    ck_assert_str_eq(product.chosen.choice.solver->name, "packed");
    const weft_boxes *boxes = ((const weft_blocking *)weft_state_of(&product.chosen))->boxes;
    int64_t a = boxes[WEFT_M].volume * boxes[WEFT_K].volume * 8, l2 = teams[_i].l2 * KIB;
    ck_assert(a <= l2 * 2 / 3 && a >= l2 / 8);
    ck_assert_int_le(product.chosen.worker_bytes, teams[_i].l3 * KIB);
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_thread_has_its_part_of_a_shared_cache, 0, COUNT(teams));
#ifdef _OPENMP
    tcase_add_loop_test(tests, what_a_thread_packs_fits_its_part, 0, COUNT(teams));
#endif
}
