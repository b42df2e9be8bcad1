/* Comparing and joining paths. */
#ifndef NET_PATH_H
#define NET_PATH_H

#include "core/packet.h"

/* NULL stands for an empty path. */
bool hop_path_has(const hop_path *path, hop_node_id node);

bool hop_path_equal(const hop_path *a, const hop_path *b);

/* `head` up to the node, then `tail` after it. False when that is too long, or has a loop. */
bool hop_path_splice(const hop_path *head, const hop_path *tail, hop_node_id node, hop_path *whole);

#endif
