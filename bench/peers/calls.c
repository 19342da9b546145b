/* Repeats calls in native loops, since one call from Python takes longer than a small product.
 * Weft's functions come as pointers, so that one process can race two builds. */
#include <weft/weft.h>

typedef struct job {
    __typeof__(weft_iter_einsum) *einsum;
    __typeof__(weft_einsum_plan) *plan;
    __typeof__(weft_plan_execute) *execute;
    __typeof__(weft_plan_free) *free_plan;
    const weft_context *ctx;
    const char *spec;
    int count;
    const weft_iter *operands; /* the inputs, and then the output */
    const void *const *data;   /* of the inputs */
    weft_plan *made;           /* the plan that repeat_planned executes, which the caller frees */
} job;

static weft_status make_plan(const job *j, weft_plan **plan)
{
    return j->plan(j->ctx, j->spec, j->count, j->operands, j->operands[j->count], plan);
}

weft_status repeat_unplanned(const job *j, int calls)
{
    weft_status status = WEFT_OK;
    for (int i = 0; i < calls && status == WEFT_OK; i++)
        status = j->einsum(j->ctx, j->spec, j->count, j->operands, j->operands[j->count]);
    return status;
}

/* With no calls, it only makes the plan. */
weft_status repeat_planned(job *j, int calls)
{
    weft_status status = j->made ? WEFT_OK : make_plan(j, &j->made);
    void *output = j->operands[j->count].data;
    for (int i = 0; i < calls && status == WEFT_OK; i++)
        status = j->execute(j->made, weft_int(1), j->data, weft_int(0), output);
    return status;
}

weft_status repeat_planning(const job *j, int calls)
{
    for (int i = 0; i < calls; i++) {
        weft_plan *plan;
        weft_status status = make_plan(j, &plan);
        if (status != WEFT_OK)
            return status;
        j->free_plan(plan);
    }
    return WEFT_OK;
}

/* For a kernel that LIBXSMM has generated. */
void repeat_kernel(void (*kernel)(const void *, const void *, void *, ...), const void *a,
                   const void *b, void *c, int calls)
{
    for (int i = 0; i < calls; i++)
        kernel(a, b, c);
}
