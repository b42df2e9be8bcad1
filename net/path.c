#include "net/path.h"

#include <string.h>

bool hop_path_has(const hop_path *path, hop_node_id node)
{
    return path && hop_path_find(path, node) >= 0;
}

bool hop_path_equal(const hop_path *a, const hop_path *b)
{
    return a->length == b->length && memcmp(a->nodes, b->nodes, a->length * sizeof *a->nodes) == 0;
}

bool hop_path_splice(const hop_path *head, const hop_path *tail, hop_node_id node, hop_path *whole)
{
    int in_head = hop_path_find(head, node);
    int in_tail = hop_path_find(tail, node);
    if (in_head < 0 || in_tail < 0)
        return false;
    *whole = *head;
    whole->length = (uint8_t)(in_head + 1);
    for (int i = in_tail + 1; i < tail->length; i++)
        if (hop_path_find(whole, tail->nodes[i]) >= 0 || !hop_path_append(whole, tail->nodes[i]))
            return false;
    return true;
}
