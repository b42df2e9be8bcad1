/* Each direction of each link as its receiver measured it, and the marks that a fault leaves. */
#ifndef LAB_RESULTS_LINKS_H
#define LAB_RESULTS_LINKS_H

#include "core/event.h"
#include "lab/flowgraph/flowgraph.h"
#include "lab/results/figures.h"

/* Each is the start of a burst, or HOP_NEVER. */
typedef struct {
    hop_time last_heard;
    hop_time first_unheard_try; /* the first try at a packet after the last that was heard */
    hop_time warning;           /* on which the receiver last declared the link weak */
    hop_time first_lost_extra;  /* in the fade that raised that warning */
} hop_link_marks;

typedef struct hop_links hop_links;

hop_links *hop_links_create(const hop_flowgraph *flowgraph);
void hop_links_destroy(hop_links *links);

/* These return false when out of memory. `sent` is when the burst left its sender. */
bool hop_links_on_heard(hop_links *links, const hop_event *event, hop_time sent);
bool hop_links_on_try(hop_links *links, const hop_event *event);
bool hop_links_on_weak(hop_links *links, const hop_event *event);

hop_link_marks hop_links_marks(const hop_links *links, hop_node_id from, hop_node_id to);

/* Puts the links in order. The calls below come after it. */
void hop_links_finish(hop_links *links);

/* A result's `links` and `ber`. An idle link is one on which no packet was tried. */
json_t *hop_links_json(const hop_links *links, bool with_idle);
json_t *hop_links_ber_json(const hop_links *links);

/* SNR against time: of all links in a small network, else of the first to carry packets. */
json_t *hop_links_timeline_json(const hop_links *links, hop_time end);

#endif
