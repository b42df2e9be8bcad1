/* Reads who hears whom from a NetJSON NetworkGraph. */
#ifndef LAB_TOPOLOGY_NETJSON_H
#define LAB_TOPOLOGY_NETJSON_H

#include <stddef.h>

#include "core/error.h"

#define HOP_TOPOLOGY_BYTES_MAX (32 << 20)
#define HOP_TOPOLOGY_SNR_LIMIT_DB 200.0 /* either side of 0 */

typedef struct {
    size_t from, to; /* places in the file's list of nodes */
    double snr_db;
    bool implied; /* the file lists only the other direction */
} hop_topology_link;

typedef struct {
    size_t node_count;
    hop_topology_link *links; /* each direction once; the caller frees them, even after a failure */
    size_t link_count;
} hop_topology;

bool hop_netjson_read(hop_topology *topology, const char *path, hop_error *error);

/* The ETX that is read as that SNR, or as the nearest that an ETX can give. */
double hop_netjson_cost(double snr_db);

#endif
