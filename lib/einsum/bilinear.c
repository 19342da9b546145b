#include "einsum/bilinear.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "einsum/fusion.h"
#include "runtime/tasks.h"

#include <string.h>

enum { MOST_TERMS = 32, LEAST_FORMS = 64, FORMS_IN_UNIT = 64 };

typedef struct job {
    const weft_product_kernels *kernels;
    int x, y, matrix; /* which inputs they are */
    int i, j;         /* the labels that the matrix shares with x and with y */
    weft_bilinear forms;
    weft_scaling scaling;
    const void *const *inputs;
    char *output;
} job;

/* False unless the output's modes are as one in x, y and the output. If x or y lacks them, it is
 * cheaper to multiply that by the matrix once. */
static bool merge_batch(const weft_graph *graph, job *work)
{
    const weft_term *result = &graph->terms[graph->count];
    const int first = result->labels[0];
    const weft_offsets step = work->forms.step = (weft_offsets){
        weft_step_along(graph, work->x, first), weft_step_along(graph, work->y, first),
        weft_step_along(graph, graph->count, first)};
    int64_t count = 1;
    for (const int *label = result->labels; label < result->labels + result->order; label++) {
        if (weft_step_along(graph, work->x, *label) != count * step.a ||
            weft_step_along(graph, work->y, *label) != count * step.b ||
            weft_step_along(graph, graph->count, *label) != count * step.c)
            return false;
        count *= graph->labels[*label].extent;
    }
    work->forms.count = count;
    return count >= LEAST_FORMS && step.a != 0 && step.b != 0;
}

static bool has_label(const weft_graph *graph, int operand, int label)
{
    return weft_term_mode(&graph->terms[operand], label) >= 0;
}

/* With the matrix's mode `along` as i. */
static bool suits_roles(const weft_graph *graph, int along, job *work)
{
    const int64_t element = (int64_t)weft_dtype_size(graph->dtype);
    const int i = work->i = graph->terms[work->matrix].labels[along];
    const int j = work->j = graph->terms[work->matrix].labels[!along];
    const int first = (work->matrix + 1) % 3, second = (work->matrix + 2) % 3;
    work->x = has_label(graph, first, i) ? first : second;
    work->y = first + second - work->x;
    if (graph->labels[i].uses != 2 || graph->labels[j].uses != 2 || !has_label(graph, work->x, i) ||
        weft_step_along(graph, work->y, j) != element || graph->labels[i].extent > MOST_TERMS ||
        graph->labels[j].extent > (int64_t)WEFT_BILINEAR_VECTORS * work->kernels->lanes)
        return false;
    work->forms.terms = graph->labels[i].extent;
    work->forms.x_term = weft_step_along(graph, work->x, i);
    work->forms.bytes = graph->labels[j].extent * element;
    return merge_batch(graph, work);
}

static bool find_roles(const weft_network *network, job *work)
{
    const weft_graph *graph = &network->graph;
    const int batch = graph->terms[graph->count].order;
    work->kernels = weft_product_kernels_for(weft_context_isa(&network->ctx), graph->dtype);
    if (graph->count != 3 || !work->kernels->add_forms || batch == 0 ||
        graph->label_count != batch + 2)
        return false;
    for (work->matrix = 0; work->matrix < 3; work->matrix++)
        if (graph->terms[work->matrix].order == 2 &&
            (suits_roles(graph, 0, work) || suits_roles(graph, 1, work)))
            return true;
    return false;
}

bool weft_is_bilinear(const weft_network *network)
{
    job work;
    return find_roles(network, &work);
}

/* What follows a y may be loaded with it, if that is the next ones. */
static void run_units(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    const job *work = argument;
    weft_bilinear forms = work->forms;
    const int64_t loose_end = forms.step.b == forms.bytes ? forms.count - work->kernels->lanes : 0;
    end = weft_min(end * FORMS_IN_UNIT, forms.count);
    for (first *= FORMS_IN_UNIT; first < end; first += forms.count) {
        forms.loose = first < loose_end;
        forms.count = (forms.loose ? weft_min(end, loose_end) : end) - first;
        work->kernels->add_forms(&forms, &work->scaling,
                                 (const char *)work->inputs[work->x] + first * forms.step.a,
                                 (const char *)work->inputs[work->y] + first * forms.step.b,
                                 work->output + first * forms.step.c);
    }
}

weft_status weft_bilinear_execute(const weft_network *network, weft_scalar alpha,
                                  const void *const *inputs, weft_scalar beta, void *output)
{
    /* What a core does, with the loads and the sums across lanes. */
    static const double vectors_per_nanosecond = 4;
    const weft_graph *graph = &network->graph;
    job work = {.inputs = inputs, .output = output};
    (void)find_roles(network, &work);
    WEFT_TRY(weft_product_scaling(&network->scaling, &alpha, &beta, &work.scaling));
    const int64_t element = (int64_t)weft_dtype_size(graph->dtype);
    const int64_t vectors = weft_divide_up(work.forms.bytes, work.kernels->lanes * element);
    const int64_t pitch = vectors * work.kernels->lanes * element;
    _Alignas(WEFT_LINE) char matrix[MOST_TERMS * WEFT_BILINEAR_VECTORS * WEFT_LINE];
    /* The leaf discards the spare lanes, which repeat the last element. */
    const int64_t down = weft_step_along(graph, work.matrix, work.i);
    const int64_t across = weft_step_along(graph, work.matrix, work.j);
    for (int64_t i = 0; i < work.forms.terms; i++)
        for (int64_t j = 0; j * element < pitch; j++)
            memcpy(matrix + i * pitch + j * element,
                   (const char *)inputs[work.matrix] + i * down +
                       weft_min(j, graph->labels[work.j].extent - 1) * across,
                   (size_t)element);
    work.forms.matrix = matrix;
    const int64_t units = weft_divide_up(work.forms.count, FORMS_IN_UNIT);
    const double nanoseconds = (double)work.forms.count *
                               (double)(vectors * (work.forms.terms + 2)) / vectors_per_nanosecond;
    weft_run_tasks(&network->ctx, weft_workers_for(&network->ctx, units, nanoseconds), units, 1,
                   run_units, &work);
    return WEFT_OK;
}
