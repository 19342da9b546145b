/* Everything that depends on the CPU, in one table. A row of traits has a name and three values:
 *
 *   usual    measured on an AMD Zen 3 with AVX2, with two cores busy. It also serves every CPU that
 *            has no column, together with that CPU's own caches.
 *   server   Intel's processors with AVX-512, from a Skylake Xeon at 2.0 GHz.
 *   wide     AMD's processors with AVX-512, from a Zen 5, with the clock that the costs assume.
 *
 * These values shape blocks and rank candidates, but never change the order of a sum. */
#ifndef WEFT_MACHINE_TABLE_H
#define WEFT_MACHINE_TABLE_H

#define WEFT_MACHINE_TRAITS(X)                                                                     \
    /* Bytes of data cache: two levels of one thread, and the last level. hwloc's replace them. */ \
    X(l1, 32 << 10, 32 << 10, 48 << 10)                                                            \
    X(l2, 512 << 10, 1 << 20, 1 << 20)                                                             \
    X(l3, 32 << 20, 32 << 20, 32 << 20)                                                            \
    /* Cycles in a nanosecond, under load. */                                                      \
    X(clock, 3.2, 2.4, 3.2)                                                                        \
    /* The most bytes of B that a worker packs at once. At 3 MiB, packing A once for each such     \
     * block costs about 2% of the arithmetic. */                                                  \
    X(packed_b, 3 << 20, 3 << 20, 3 << 20)                                                         \
    /* How many bytes ahead a long stream is prefetched. With eight streams, that keeps enough     \
     * lines in flight to cover the latency of memory. */                                          \
    X(prefetch_distance, 512, 512, 512)                                                            \
    /* 1 if prefetching into the last-level cache pays. On the Xeon that cache is little faster    \
     * than memory. */                                                                             \
    X(prefetch_to_l3, 1, 0, 1)                                                                     \
    /* The smallest team whose microtiles stream their results. On the Xeon a streaming store      \
     * holds one of a core's few miss buffers so long that it stalls the arithmetic, so it pays    \
     * only where memory as a whole is the limit. That case is a guess: only two cores were        \
     * measured. */                                                                                \
    X(streaming_team, 1, 9, 1)                                                                     \
    /* Single lines that are streamed at a multiple of this stride go at half the rate, presumably \
     * since they share channels of memory. 0 if that has not been seen. */                        \
    X(crowded_stride, 512, 0, 512)                                                                 \
    /* The bytes of each row that a transposition then writes at a time, and the multiple of the   \
     * stride from which only whole rows help, or 0. */                                            \
    X(crowded_piece, 512, 0, 128)                                                                  \
    X(crowded_limit, 4, 0, 0)                                                                      \
    /* The least output, in multiples of the last-level cache, that a product streams from a stage \
     * of its own. Those stores do not overlap with the arithmetic, and two cores may well have a  \
     * last-level cache each. */                                                                   \
    X(streamed_stage, 1.5, 1.5, 1.5)                                                               \
    /* The time of traffic, in multiples of that below. The Xeon's cores each read 10 GB/s. */     \
    X(traffic, 1, 1.4, 1)                                                                          \
    /* Computing and waiting for memory overlap. This share of the shorter one does not. */        \
    X(exposed, 0.366, 0.5, 0.423)

/* The cycles that one core spends on each kind of work, as X(name, cycles). bench/fit.py fits them
 * to the times of `make bench BENCH=--regret` on the usual machine and the wide one. */
#define WEFT_MACHINE_COSTS(X)                                                                      \
    /* A cycle of multiply-adds and loads, as weft_term_cycles counts them. */                     \
    X(arithmetic, 0.838)                                                                           \
    /* Setting up a product in blocks; an entry of its tables; a block; each product of a batch in \
     * a block. */                                                                                 \
    X(setup, 31.5)                                                                                 \
    X(table_entry, 12.2)                                                                           \
    X(block, 199)                                                                                  \
    X(batch_item, 43.7)                                                                            \
    /* Moving partial sums into C: once; for each element of C, and each line of theirs. */        \
    X(gathering, 9760)                                                                             \
    X(gathered_element, 2.56)                                                                      \
    /* Starting and ending a microtile that reads tables, and each stretch of its sum. */          \
    X(microtile, 25.6)                                                                             \
    X(stretch, 8.5)                                                                                \
    /* Writing a whole vector of C, a partial one, and each piece of a scattered one. */           \
    X(store, 3.58)                                                                                 \
    X(partial_store, 3.86)                                                                         \
    X(scattered_piece, 2.5)                                                                        \
    /* More, for a store whose neighbours are in other lines, and if those share a cache set. */   \
    X(lone_store, 0.284)                                                                           \
    X(colliding_store, 1.72)                                                                       \
    /* Joining the two sums of a complex vector; adding up the lanes of a vector. */               \
    X(join, 0.153)                                                                                 \
    X(lane_sum, 10.7)                                                                              \
    /* Packing a vector as it is, or by transposition; packing a piece of a vector; starting on    \
     * the vectors of a term; writing a line of a buffer that outgrows the first-level cache. */   \
    X(packed_vector, 4.23)                                                                         \
    X(transposed_vector, 4.33)                                                                     \
    X(packed_piece, 1.09)                                                                          \
    X(packed_term, 0.529)                                                                          \
    X(packed_line, 0.685)                                                                          \
    /* Transposing a vector of results on its way from a stage to C; copying a line from one. */   \
    X(unstaged_vector, 3.25)                                                                       \
    X(staged_line, 2.85)                                                                           \
    /* A term that a microtile reads in place, far from the one before, in A and in B; and more if \
     * those share a cache set. */                                                                 \
    X(distant_a, 0.887)                                                                            \
    X(distant_b, 0.541)                                                                            \
    X(colliding_term, 1.1)                                                                         \
    /* A line from the second-level cache; asking for a line ahead of time. */                     \
    X(l2_line, 0.647)                                                                              \
    X(prefetch, 2.37)                                                                              \
    /* A line that was asked for so early that it has left that cache again. */                    \
    X(spilled_line, 14)                                                                            \
    /* The leaves that follow strides: a call; a run of its innermost loop; a microtile; a term; a \
     * cycle of arithmetic; a store of a vector or a piece of one. */                              \
    X(strided_call, 107)                                                                           \
    X(strided_loop, 5.55)                                                                          \
    X(strided_microtile, 2.05)                                                                     \
    X(strided_term, 0.155)                                                                         \
    X(strided_arithmetic, 1.05)                                                                    \
    X(strided_store, 1.87)                                                                         \
    /* More where their vectors run along the sum: a fiber; a load; the totals of a column; a line \
     * from the second-level cache. */                                                             \
    X(strided_fiber, 4.98)                                                                         \
    X(strided_dot_load, 0.0605)                                                                    \
    X(strided_total, 2.28)                                                                         \
    X(strided_dot_line, 0.734)                                                                     \
    /* More for a total whose neighbours in the microtile are in other lines of C. */              \
    X(scattered_total, 1.32)                                                                       \
    /* In place of all that for short dots: a microtile, and a load or multiply-add. */            \
    X(short_dots, 5.45)                                                                            \
    X(short_dot_vector, 1.14)                                                                      \
    /* The same for a steady microtile: one; a multiply-add; a store; loading a vector, and a      \
     * window. */                                                                                  \
    X(steady_microtile, 0.517)                                                                     \
    X(steady_product, 0.414)                                                                       \
    X(steady_store, 1.66)                                                                          \
    X(steady_load, 0.326)                                                                          \
    X(steady_window, 1.27)                                                                         \
    /* More for each window that is picked from, loosely or with a mask. */                        \
    X(picked_window, 0.685)                                                                        \
    X(masked_window, 0.932)                                                                        \
    /* More for each store of a picked row that is not a whole vector. */                          \
    X(picked_store, 4.62)                                                                          \
    /* More for each column whose place in C is not next to that of the one before. */             \
    X(distant_column, 1.63)                                                                        \
    /* Strokes: one; a short fiber and a long one; a factor from B; a multiply-add in a short      \
     * fiber and in a long one, and more beyond its first few; loading a piece of A to hold;       \
     * storing a vector, and a piece of one. */                                                    \
    X(stroke, 4.43)                                                                                \
    X(short_fiber, 0.422)                                                                          \
    X(long_fiber, 12)                                                                              \
    X(stroke_factor, 0.144)                                                                        \
    X(short_product, 0.403)                                                                        \
    X(long_product, 0.537)                                                                         \
    X(long_load, 0.416)                                                                            \
    X(held_piece, 0.951)                                                                           \
    X(stroke_store, 1.39)                                                                          \
    X(stroke_piece, 0.872)                                                                         \
    /* Columns: a piece; a call of the leaf; a round whose sums are not in registers; a cycle of   \
     * arithmetic; delivering a piece that is not one run of C, each run of it, and an element     \
     * that goes alone; beginning the streams of a piece beyond the second-level cache. */         \
    X(column_piece, 51.2)                                                                          \
    X(column_call, 71.3)                                                                           \
    X(column_round, 7.6)                                                                           \
    X(column_arithmetic, 1.29)                                                                     \
    X(column_slab, 186)                                                                            \
    X(delivered_run, 36.4)                                                                         \
    X(delivered_element, 6.21)                                                                     \
    X(column_stream, 30.2)                                                                         \
    /* With a lead: a call; a segment; four vectors of one; four bytes of the factors that are     \
     * spelled out for it; adding a lane to the others of its fiber. */                            \
    X(segment_call, 34.1)                                                                          \
    X(segment, 5.46)                                                                               \
    X(segment_vector, 7.18)                                                                        \
    X(spelled_word, 1.43)                                                                          \
    X(folded_lane, 4.55)                                                                           \
    /* Relays: planning one; a call of a leaf; a repeat in it; a piece that it stores; a shuffle.  \
     */                                                                                            \
    X(relay_setup, 705)                                                                            \
    X(relay_call, 29.6)                                                                            \
    X(relay_repeat, 1.06)                                                                          \
    X(relayed_piece, 2.11)                                                                         \
    X(relay_shuffle, 0.758)                                                                        \
    /* A line that their microtiles load from a buffer that outgrows the first-level cache. */     \
    X(relayed_l2_line, 0.217)

/* The same for traffic, which goes on while the core computes. A run is a contiguous piece of an
 * operand, and a cold one is a run that no leaf has prefetched. */
#define WEFT_MACHINE_TRAFFIC(X)                                                                    \
    X(l3_line, 3.04)                                                                               \
    X(l3_run, 29.7)                                                                                \
    X(l3_cold_run, 4.15)                                                                           \
    X(memory_line, 10.7)                                                                           \
    X(memory_run, 41.7)                                                                            \
    X(memory_cold_run, 20.6)                                                                       \
    /* More for a cold line, if there are more streams than the hardware follows. */               \
    X(l3_crowded_line, 1.35)                                                                       \
    X(memory_crowded_line, 4.76)                                                                   \
    /* More for a line of the direct solver: if several parts pass over a box, with masks, with    \
     * picked rows, and with microtiles that have vectors of C. */                                 \
    X(parted_line, 2.29)                                                                           \
    X(masked_line, 0.0438)                                                                         \
    X(picked_line, 0.511)                                                                          \
    X(microtiled_line, 0.112)                                                                      \
    /* A line that is fetched again for another run within it, from each level. */                 \
    X(l2_refetch, 2.42)                                                                            \
    X(l3_refetch, 1.11)                                                                            \
    X(memory_refetch, 0.405)                                                                       \
    /* A term whose line is far from the last, and not yet in the core's caches. */                \
    X(cold_term, 1.19)                                                                             \
    /* More for a line, and for a run, that is written through the caches. */                      \
    X(written_line, 0.879)                                                                         \
    X(written_run, 1.54)                                                                           \
    /* A line, and a run, that is written past them. */                                            \
    X(streamed_line, 8.1)                                                                          \
    X(streamed_run, 26.5)                                                                          \
    /* More for a line from each level, and for a cold run, in a product whose boxes are relaid.   \
     */                                                                                            \
    X(relayed_l3_line, 0.41)                                                                       \
    X(relayed_memory_line, 3.43)                                                                   \
    X(relayed_run, 1.58)

#define WEFT_MACHINE_WORK(X) WEFT_MACHINE_COSTS(X) WEFT_MACHINE_TRAFFIC(X)
#define WEFT_MACHINE_TABLE(X) WEFT_MACHINE_TRAITS(X) WEFT_MACHINE_WORK(X)

#endif
