/* What a flowgraph may hold. The reference page prints these. */
#ifndef LAB_FLOWGRAPH_LIMITS_H
#define LAB_FLOWGRAPH_LIMITS_H

#define HOP_FLOWGRAPH_BYTES_MAX (16 << 20)
#define HOP_FLOWGRAPH_DEPTH_MAX 32
#define HOP_FLOWGRAPH_VALUES_MAX 1000000 /* with every alias written out */
#define HOP_FLOWGRAPH_KEYS_MAX 256       /* in one mapping */
#define HOP_FLOWGRAPH_NODES_MAX 10000
#define HOP_FLOWGRAPH_FLOWS_MAX 10000
#define HOP_FLOWGRAPH_SECONDS_MAX 1e7

#endif
