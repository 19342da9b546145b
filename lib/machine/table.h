/* Everything that depends on the CPU, in one table. A row of traits is X(name, usual, server).
 *
 *   usual    measured on an AMD Zen 3 with AVX2, with two cores busy. It also serves every CPU that
 *            has no column, together with that CPU's own caches.
 *   server   Intel's processors with AVX-512, from a Skylake Xeon at 2.0 GHz.
 *
 * These values shape blocks and rank candidates, but never change the order of a sum. */
#ifndef WEFT_MACHINE_TABLE_H
#define WEFT_MACHINE_TABLE_H

#define WEFT_MACHINE_TRAITS(X)                                                                     \
    /* Bytes of data cache: two levels of one core, and the last level. hwloc's replace them. */   \
    X(l1, 32 << 10, 32 << 10)                                                                      \
    X(l2, 512 << 10, 1 << 20)                                                                      \
    X(l3, 32 << 20, 32 << 20)                                                                      \
    /* Cycles in a nanosecond, under load. */                                                      \
    X(clock, 3.2, 2.4)                                                                             \
    /* The most bytes of B that a worker packs at once. At 3 MiB, packing A once for each such     \
     * block costs about 2% of the arithmetic. */                                                  \
    X(packed_b, 3 << 20, 3 << 20)                                                                  \
    /* How many bytes ahead a long stream is prefetched. With eight streams, that keeps enough     \
     * lines in flight to cover the latency of memory. */                                          \
    X(prefetch_distance, 512, 512)                                                                 \
    /* 1 if prefetching into the last-level cache pays. On the Xeon that cache is little faster    \
     * than memory. */                                                                             \
    X(prefetch_to_l3, 1, 0)                                                                        \
    /* The smallest team whose microtiles stream their results. On the Xeon a streaming store      \
     * holds one of a core's few miss buffers so long that it stalls the arithmetic, so it pays    \
     * only where memory as a whole is the limit. That case is a guess: only two cores were        \
     * measured. */                                                                                \
    X(streaming_team, 1, 9)                                                                        \
    /* Single lines that are streamed at a multiple of this stride go at half the rate, presumably \
     * since they share channels of memory. 0 if that has not been seen. */                        \
    X(crowded_stride, 512, 0)                                                                      \
    /* The least output, in multiples of the last-level cache, that a product streams from a stage \
     * of its own. Those stores do not overlap with the arithmetic, and two cores may well have a  \
     * last-level cache each. */                                                                   \
    X(streamed_stage, 1.5, 1.5)                                                                    \
    /* The time of traffic, in multiples of that below. The Xeon's cores each read 10 GB/s. */     \
    X(traffic, 1, 1.4)                                                                             \
    /* Computing and waiting for memory overlap. This share of the shorter one does not. */        \
    X(exposed, 0.409, 0.5)

/* The cycles that one core spends on each kind of work, as X(name, cycles). bench/fit.py fits them
 * to the times of `make bench BENCH=--regret` on the usual machine. */
#define WEFT_MACHINE_COSTS(X)                                                                      \
    /* A cycle of multiply-adds and loads, as weft_term_cycles counts them. */                     \
    X(arithmetic, 0.937)                                                                           \
    /* Setting up a product in blocks; an entry of its tables; a block; each product of a batch in \
     * a block. */                                                                                 \
    X(setup, 31.6)                                                                                 \
    X(table_entry, 20.3)                                                                           \
    X(block, 202)                                                                                  \
    X(batch_item, 55.1)                                                                            \
    /* Moving partial sums into C: once; for each element of C, and each line of theirs. */        \
    X(gathering, 9770)                                                                             \
    X(gathered_element, 2.55)                                                                      \
    /* Starting and ending a microtile that reads tables, and each stretch of its sum. */          \
    X(microtile, 30.1)                                                                             \
    X(stretch, 10.2)                                                                               \
    /* Writing a whole vector of C, a partial one, and each piece of a scattered one. */           \
    X(store, 4)                                                                                    \
    X(partial_store, 5.1)                                                                          \
    X(scattered_piece, 2.64)                                                                       \
    /* More, for a store whose neighbours are in other lines, and if those share a cache set. */   \
    X(lone_store, 0.287)                                                                           \
    X(colliding_store, 1.72)                                                                       \
    /* Joining the two sums of a complex vector; adding up the lanes of a vector. */               \
    X(join, 0.152)                                                                                 \
    X(lane_sum, 11)                                                                                \
    /* Packing a vector as it is, or by transposition; packing a piece of a vector; starting on    \
     * the vectors of a term; writing a line of a buffer that outgrows the first-level cache. */   \
    X(packed_vector, 3.06)                                                                         \
    X(transposed_vector, 3.73)                                                                     \
    X(packed_piece, 1.08)                                                                          \
    X(packed_term, 0.542)                                                                          \
    X(packed_line, 0.668)                                                                          \
    /* Transposing a vector of results on its way from a stage to C; copying a line from one. */   \
    X(unstaged_vector, 3.24)                                                                       \
    X(staged_line, 3.67)                                                                           \
    /* A term that a microtile reads in place, far from the one before, in A and in B; and more if \
     * those share a cache set. */                                                                 \
    X(distant_a, 0.946)                                                                            \
    X(distant_b, 0.546)                                                                            \
    X(colliding_term, 1.14)                                                                        \
    /* A line from the second-level cache; asking for a line ahead of time. */                     \
    X(l2_line, 0.65)                                                                               \
    X(prefetch, 2.52)                                                                              \
    /* A line that was asked for so early that it has left that cache again. */                    \
    X(spilled_line, 15.6)                                                                          \
    /* The leaves that follow strides: a call; a run of its innermost loop; a microtile; a term; a \
     * cycle of arithmetic; a store of a vector or a piece of one. */                              \
    X(strided_call, 103)                                                                           \
    X(strided_loop, 5.35)                                                                          \
    X(strided_microtile, 1.94)                                                                     \
    X(strided_term, 0.152)                                                                         \
    X(strided_arithmetic, 1)                                                                       \
    X(strided_store, 2.44)                                                                         \
    /* More where their vectors run along the sum: a fiber; a load; the totals of a column. */     \
    X(strided_fiber, 3)                                                                            \
    X(strided_dot_load, 0.3)                                                                       \
    X(strided_total, 5)                                                                            \
    /* More for each window that is picked from, loosely or with a mask. */                        \
    X(picked_window, 0.2)                                                                          \
    X(masked_window, 0.6)                                                                          \
    /* Relays: planning one; a call of a leaf; a repeat in it; a piece that it stores; a shuffle.  \
     */                                                                                            \
    X(relay_setup, 800)                                                                            \
    X(relay_call, 30)                                                                              \
    X(relay_repeat, 4)                                                                             \
    X(relayed_piece, 1.5)                                                                          \
    X(relay_shuffle, 0.5)

/* The same for traffic, which goes on while the core computes. A run is a contiguous piece of an
 * operand, and a cold one is a run that no leaf has prefetched. */
#define WEFT_MACHINE_TRAFFIC(X)                                                                    \
    X(l3_line, 3.97)                                                                               \
    X(l3_run, 31)                                                                                  \
    X(l3_cold_run, 4.17)                                                                           \
    X(memory_line, 11.3)                                                                           \
    X(memory_run, 47.4)                                                                            \
    X(memory_cold_run, 21.4)                                                                       \
    /* More for a cold line, if there are more streams than the hardware follows. */               \
    X(l3_crowded_line, 1.39)                                                                       \
    X(memory_crowded_line, 14.6)                                                                   \
    /* A line that is fetched again for another run within it, from each level. */                 \
    X(l2_refetch, 2.55)                                                                            \
    X(l3_refetch, 1.11)                                                                            \
    X(memory_refetch, 0.405)                                                                       \
    /* A term whose line is far from the last, and not yet in the core's caches. */                \
    X(cold_term, 1.2)                                                                              \
    /* More for a line, and for a run, that is written through the caches. */                      \
    X(written_line, 0.899)                                                                         \
    X(written_run, 1.54)                                                                           \
    /* A line, and a run, that is written past them. */                                            \
    X(streamed_line, 8.14)                                                                         \
    X(streamed_run, 26.5)

#define WEFT_MACHINE_WORK(X) WEFT_MACHINE_COSTS(X) WEFT_MACHINE_TRAFFIC(X)
#define WEFT_MACHINE_TABLE(X) WEFT_MACHINE_TRAITS(X) WEFT_MACHINE_WORK(X)

#endif
