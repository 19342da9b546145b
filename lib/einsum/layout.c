/* The layout of an intermediate, chosen for both the step that writes it and the one that reads it.
 *
 * The free modes of the larger source come first, then the other's, then the batch, so the result
 * is a plain matrix that is written in the order in which that source is read. But if that source
 * is contiguous along the sum, the other's modes take the sum's place in front. Within each of
 * those groups, modes with one role in the next step lie together, so that it can merge them. */
#include "einsum/steps.h"

enum { BATCH_FIRST, SMALLER_FIRST, LARGER, SMALLER, BATCH, GROUPS };
enum { SUMMED, SHARED, FREE, ROLES };

static int role_of(const weft_node *sibling, const weft_node *parent, int label)
{
    if (weft_find_label(parent->order, parent->labels, label) < 0)
        return SUMMED;
    return weft_find_label(sibling->order, sibling->labels, label) < 0 ? FREE : SHARED;
}

/* A batch stays in front where the larger source is contiguous along it. */
static int group_of(const weft_term *larger, const weft_term *smaller, const weft_term *result,
                    int label)
{
    if (weft_term_mode(larger, label) < 0)
        return larger->order > 0 && weft_term_mode(result, larger->labels[0]) < 0 ? SMALLER_FIRST
                                                                                  : SMALLER;
    if (weft_term_mode(smaller, label) < 0)
        return LARGER;
    int fastest = larger->labels[0];
    bool leads = weft_term_mode(smaller, fastest) >= 0 && weft_term_mode(result, fastest) >= 0;
    return leads ? BATCH_FIRST : BATCH;
}

void weft_step_lay_out(const weft_network *network, const weft_node *sibling,
                       const weft_node *parent, weft_step *step)
{
    const weft_term *sources[2] = {weft_source_term(network, step->sources[0]),
                                   weft_source_term(network, step->sources[1])};
    int larger = weft_term_size(network, sources[1]) > weft_term_size(network, sources[0]);
    const weft_term unordered = step->result;

    /* Runs of one group and role, each in the order of its source. */
    int runs[GROUPS][ROLES][WEFT_MAX_ORDER] = {{{0}}}, lengths[GROUPS][ROLES] = {{0}};
    int roles[GROUPS][ROLES], role_counts[GROUPS] = {0};
    for (int i = 0; i < 2; i++)
        for (int mode = 0; mode < sources[larger ^ i]->order; mode++) {
            int label = sources[larger ^ i]->labels[mode];
            int group = group_of(sources[larger], sources[!larger], &unordered, label);
            if (weft_term_mode(&unordered, label) < 0 ||
                (i == 1 && group != SMALLER && group != SMALLER_FIRST))
                continue;
            int role = role_of(sibling, parent, label);
            if (lengths[group][role] == 0)
                roles[group][role_counts[group]++] = role;
            runs[group][role][lengths[group][role]++] = label;
        }

    int *next = step->result.labels;
    for (int group = 0; group < GROUPS; group++)
        for (int run = 0; run < role_counts[group]; run++)
            for (int i = 0; i < lengths[group][roles[group][run]]; i++)
                *next++ = runs[group][roles[group][run]][i];
}
