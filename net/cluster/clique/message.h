/* The clique clusterer's messages. */
#ifndef NET_CLUSTER_CLIQUE_MESSAGE_H
#define NET_CLUSTER_CLIQUE_MESSAGE_H

#include "net/cluster/clique/essential.h"
#include "net/cluster/clique/members.h"
#include "net/message.h"

/* The values go on the air. A request for a report is its type alone. */
enum { HOP_MESSAGE_CLIQUE_REPORT = HOP_PART_CLIQUE << 4, HOP_MESSAGE_CLIQUE_REQUEST };

#define HOP_CLIQUE_VETOES_MAX 96
/* A founder's clusters share no senior, and each holds the founder. */
#define HOP_REPORT_MEMBERS_MAX (2 * HOP_NEIGHBOURS_MAX + HOP_CLIQUE_GROWTH_MAX)

/* In every hello, and at the head of a report. */
typedef struct {
    uint8_t rank;     /* above those of the nodes that it found in place; 0 before it has joined */
    uint16_t version; /* of its report */
} hop_clique_heading;

/* All that a node has decided. Each report replaces the last. */
typedef struct {
    hop_clique_heading heading;
    uint8_t count, veto_count;
    uint16_t ends[HOP_NEIGHBOURS_MAX];           /* of each essential cluster, in `members` */
    hop_node_id members[HOP_REPORT_MEMBERS_MAX]; /* one cluster after another */
    uint32_t vetoes[HOP_CLIQUE_VETOES_MAX];      /* names of the clusters that it finds redundant */
} hop_clique_report;

hop_members hop_clique_report_cluster(const hop_clique_report *report, size_t index);
void hop_clique_report_add(hop_clique_report *report, hop_set cluster, const hop_node_id *ids);
bool hop_clique_report_vetoes(const hop_clique_report *report, uint32_t name);

void hop_clique_heading_encode(hop_writer *writer, hop_clique_heading heading);
hop_clique_heading hop_clique_heading_decode(hop_reader *reader);

void hop_clique_report_encode(hop_writer *writer, const hop_clique_report *report);
bool hop_clique_report_decode(hop_bytes bytes, hop_clique_report *report);

#endif
