/* What a live run may do with a net stage, beyond running it: watch it, and make requests of it. */
#ifndef LAB_NODE_NET_STAGE_H
#define LAB_NODE_NET_STAGE_H

#include "lab/node/stage.h"
#include "net/net.h"

/* Times are true times. None of these may make a request. All zeros is no watcher. */
typedef struct {
    void *context;
    void (*on_notice)(void *context, hop_time now, const hop_app_notice *notice);
    void (*on_restart)(void *context, hop_time now);
    void (*on_event)(void *context, hop_time now, const hop_event *event);
    void (*on_link)(void *context, hop_time now, const hop_link *link);
} hop_net_watcher;

void hop_net_stage_watch(hop_stage *stage, hop_net_watcher watcher);

/* The true time of its latest work. */
hop_time hop_net_stage_time(const hop_stage *stage);

/* NULL while the node is off. */
const hop_net *hop_net_stage_net(const hop_stage *stage);

/* Between blocks, at the last one's end or its latest work. False while the node is off. */
bool hop_net_stage_request(hop_stage *stage, hop_time now, const hop_app_request *request);

/* Likewise. */
void hop_net_stage_fix(hop_stage *stage, hop_time now, hop_position at);

/* NULL when the node predicts nothing. */
struct hop_predictor *hop_net_stage_predictor(hop_stage *stage);

/* Nothing is counted while the node is off. */
void hop_net_stage_count(hop_stage *stage, hop_counter counter);

#endif
