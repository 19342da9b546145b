/* A network in words. */
#include "einsum/operands.h"
#include "einsum/steps.h"
#include "einsum/utf8.h"

#include <string.h>

static bool has_letters(const weft_network *network)
{
    return strcmp(network->graph.operation, "einsum") == 0;
}

/* A mode of "..." is a dot and its distance from the last. */
static void print_label(const weft_network *network, int label, FILE *stream)
{
    int name = network->graph.labels[label].name;
    if (has_letters(network) && name >= 'A')
        (void)fputs(weft_utf8_encode(name).text, stream);
    else
        (void)fprintf(stream, "%s%d", has_letters(network) ? "." : "", name);
}

static void print_operand(const weft_network *network, int source, FILE *stream)
{
    int count = network->graph.count;
    const weft_term *term = weft_source_term(network, source);
    (void)fputs(term->conjugate ? "conjugate " : "", stream);
    if (source < count || source == count + network->step_count - 1)
        (void)fputs(weft_name_of(count, source < count ? source : count).text, stream);
    else
        (void)fprintf(stream, "T%d", source - count + 1);
    (void)fputs(" [", stream);
    for (int mode = 0; mode < term->order; mode++) {
        (void)fputs(mode > 0 && !has_letters(network) ? " " : "", stream);
        print_label(network, term->labels[mode], stream);
    }
    (void)fputc(']', stream);
}

static void print_step(const weft_network *network, int number, FILE *stream)
{
    const weft_step *step = &network->steps[number];
    (void)fprintf(stream, "step %d: ", number + 1);
    print_operand(network, network->graph.count + number, stream);
    for (int i = 0; i < step->count; i++) {
        (void)fputs(step->count == 1 ? " = sum of " : i == 0 ? " = " : " * ", stream);
        print_operand(network, step->sources[i], stream);
    }
    (void)fprintf(stream, "\n  cost      %.15g flops for %.15g elements\n", step->flops,
                  weft_term_size(network, &step->result));
    weft_product_print(&step->product, stream);
}

static void print_slices(const weft_network *network, FILE *stream)
{
    (void)fprintf(stream,
                  "  slices    %.15g, each through all steps:", weft_network_slices(network));
    const char *separator = " ";
    for (int label = 0; label < network->graph.label_count; label++) {
        int64_t parts = network->graph.labels[label].extent / network->widths[label];
        if (parts == 1)
            continue;
        (void)fprintf(stream, "%s%" PRId64 " along ", separator, parts);
        print_label(network, label, stream);
        separator = ", ";
    }
    (void)fputc('\n', stream);
}

void weft_network_print(const weft_network *network, FILE *stream)
{
    if (network->graph.empty) {
        weft_product_print(&network->scaling, stream);
        return;
    }
    const weft_fusion *fusion = &network->fusion;
    const weft_network *steps = fusion->whole ? fusion->whole : network;
    for (int number = 0; number < steps->step_count; number++)
        print_step(steps, number, stream);
    (void)fprintf(stream, "in all:\n  cost      %.15g flops\n", weft_network_flops(network));
    if (network->single_pass)
        (void)fputs("  fused     into one pass, unless the output overlaps an input\n", stream);
    if (fusion->whole) {
        (void)fprintf(stream, "  fused     %" PRId64 " slices, each through all steps, along ",
                      fusion->slices);
        for (int cut = fusion->cuts; cut-- > 0;) {
            print_label(network, fusion->labels[cut], stream);
            (void)fputs(cut > 0 ? ", " : "", stream);
        }
        (void)fputc('\n', stream);
    }
    if (weft_network_slices(network) > 1)
        print_slices(network, stream);
}
