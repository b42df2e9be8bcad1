/* The manual's reference of flowgraph keys and limits, made from the tables that read them. */
#ifndef LAB_FLOWGRAPH_REFERENCE_H
#define LAB_FLOWGRAPH_REFERENCE_H

#include <stdio.h>

/* As Markdown. docs/flowgraph.md ends with a copy. */
void hop_flowgraph_write_reference(FILE *out);

#endif
