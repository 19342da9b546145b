/* The tools with which a form builds its tables. All offsets are in bytes. */
#ifndef WEFT_CONTRACT_BLOCKING_BUILDER_H
#define WEFT_CONTRACT_BLOCKING_BUILDER_H

#include "contract/blocking/blocking.h"

void *weft_builder_take(weft_builder *b, int64_t count, size_t size);

/* The offsets in one operand of all elements of a group's box, with its first mode fastest. */
const int64_t *weft_list_offsets(weft_builder *b, int group, int operand);

/* Has an input packed in vectors along one group, and in columns along another. */
void weft_pack_along(weft_builder *b, int input, int along, int across);

/* For an input whose vectors run along the rows. Returns the offsets of its vectors, which lie
 * `b->lanes` entries apart, or NULL if it is packed. With `masked`, the microtile reads only the
 * lanes in use of a lone vector. */
const int64_t *weft_place_by_rows(weft_builder *b, int input, bool masked);

/* For an input that is read along the sum. Returns the offset of each index of its free group, or
 * NULL if it is packed. */
const int64_t *weft_place_by_sum(weft_builder *b, int input, int group);

/* Rows that are vectors, from weft_place_by_rows. */
void weft_build_rows(weft_builder *b, const int64_t *in_a, const int64_t *in_b);

/* If `in_b` is NULL, B is packed, with every `together` neighbouring columns `step` apart. */
void weft_build_columns(weft_builder *b, const int64_t *in_b, int64_t step, int64_t together);

/* The sum in stretches of about `most` terms, cut at multiples of `unit`. A packed input advances
 * by its `packed_steps` with each term. */
void weft_build_stretches(weft_builder *b, const int64_t packed_steps[2], int64_t most,
                          int64_t unit);

/* A packed buffer of so many strips, each with `bytes` in use. */
size_t weft_strips_size(const weft_blocking *blocking, int64_t strips, int64_t bytes);

#endif
