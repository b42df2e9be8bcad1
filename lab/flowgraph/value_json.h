/* Writes a tree of values out again as JSON, which reads back as the same YAML. */
#ifndef LAB_FLOWGRAPH_VALUE_JSON_H
#define LAB_FLOWGRAPH_VALUE_JSON_H

#include "lab/flowgraph/value.h"

/* On one line, in the pool. Of a whole flowgraph, it leaves out the keys that no run reads. */
const char *hop_value_json(const hop_value *value, hop_pool **pool, hop_error *error);

#endif
