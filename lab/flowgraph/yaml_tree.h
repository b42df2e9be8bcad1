/* Turns YAML text into a tree of values, with aliases and merge keys written out. */
#ifndef LAB_FLOWGRAPH_YAML_TREE_H
#define LAB_FLOWGRAPH_YAML_TREE_H

#include "lab/flowgraph/value.h"

/* `start` is the place of the text's first line. An empty text gives a blank value. */
hop_value *hop_yaml_parse(hop_document *document, const char *text, hop_place start);

#endif
