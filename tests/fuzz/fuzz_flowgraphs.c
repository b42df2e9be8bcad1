/* Flowgraphs. One that is read must be read again from the settings that its results record. */
#include <string.h>

#include "lab/flowgraph/flowgraph.h"
#include "lab/text/text_file.h"
#include "tests/fuzz/fuzz.h"

/* The fuzzer must not open this host's files. An escape could spell such a key. */
static bool may_name_a_file(hop_bytes bytes)
{
    char *text = hop_text_decode("", bytes, NULL);
    bool may = text && (strstr(text, "file") || strstr(text, "wav") || strstr(text, "topology") ||
                        strchr(text, '\\'));
    free(text);
    return may;
}

static hop_flowgraph *parse(hop_bytes text, hop_error *error)
{
    return hop_flowgraph_parse("fuzz.yaml", text, (hop_overrides){0}, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (may_name_a_file((hop_bytes){data, size}))
        return 0;
    hop_error error = {0};
    hop_flowgraph *first = parse((hop_bytes){data, size}, &error);
    if (!first) {
        INSIST(error.kind == HOP_BAD_INPUT && error.message[0]);
        return 0;
    }
    hop_flowgraph *again =
        parse((hop_bytes){(const uint8_t *)first->settings, strlen(first->settings)}, &error);
    if (!again)
        fprintf(stderr, "%s\n%s\n", first->settings, error.message);
    INSIST(again && again->node_count == first->node_count);
    hop_flowgraph_destroy(first);
    hop_flowgraph_destroy(again);
    return 0;
}
