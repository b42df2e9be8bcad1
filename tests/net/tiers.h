/* What must hold of a settled hierarchy, worked out from the mesh's own links. */
#ifndef TESTS_NET_TIERS_H
#define TESTS_NET_TIERS_H

#include "net/cluster/hierarchy/hierarchy.h"
#include "tests/net/mesh.h"

const hop_clusterer *tiers_at(const mesh *m, hop_node_id node);
const hop_address *tiers_address(const mesh *m, hop_node_id node);

/* NULL when all is well with switches 1 to `count`; otherwise the first rule that is broken. */
const char *tiers_fault(const mesh *m, int count, int split);

#endif
