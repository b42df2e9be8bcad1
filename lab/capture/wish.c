#include "lab/capture/wish.h"

#include <stdlib.h>
#include <string.h>

#define SAMPLES "samples:"

static bool add_samples(hop_capture_wish *wish, const char *id, hop_error *error)
{
    long node = strtol(id, NULL, 10);
    if (!id[0] || id[strspn(id, "0123456789")] || node > HOP_NODE_MAX)
        return hop_fail(error, HOP_BAD_INPUT,
                        "expected a node's id after \"" SAMPLES "\", found \"%s\"", id);
    if (wish->samples && wish->node != node)
        return hop_fail(error, HOP_BAD_INPUT,
                        "a run captures the samples of one node; run it again for node %ld", node);
    wish->samples = true;
    wish->node = (hop_node_id)node;
    return true;
}

static bool add(hop_capture_wish *wish, const char *word, hop_error *error)
{
    if (strncmp(word, SAMPLES, strlen(SAMPLES)) == 0)
        return add_samples(wish, word + strlen(SAMPLES), error);
    if (strcmp(word, "pcap") == 0)
        wish->pcap = true;
    else if (strcmp(word, "packets") == 0)
        wish->packets = true;
    else if (strcmp(word, "topology") == 0)
        wish->topology = true;
    else
        return hop_fail(error, HOP_BAD_INPUT,
                        "expected pcap, packets, topology or " SAMPLES "NODE, found \"%s\"", word);
    return true;
}

bool hop_capture_wish_parse(hop_capture_wish *wish, const char *list, hop_error *error)
{
    char *copy = strdup(list), *rest = copy;
    bool good = copy || hop_fail_memory(error);
    while (good && rest)
        good = add(wish, strsep(&rest, ","), error);
    free(copy);
    return good;
}
