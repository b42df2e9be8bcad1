/* Applies --set to a flowgraph's tree, before any key is interpreted. */
#ifndef LAB_FLOWGRAPH_OVERRIDE_H
#define LAB_FLOWGRAPH_OVERRIDE_H

#include "lab/flowgraph/value.h"

/* The assignment is "KEY.PATH=VALUE". */
bool hop_override_apply(hop_document *document, hop_value *root, const char *assignment);

#endif
