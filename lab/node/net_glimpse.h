/* What a network stage tells the report, in a run that is watched. */
#ifndef LAB_NODE_NET_GLIMPSE_H
#define LAB_NODE_NET_GLIMPSE_H

#include "lab/node/stage.h"
#include "net/net.h"

void hop_net_give_glimpse(hop_stage *stage, const hop_net *net, hop_time time);

/* These pass over all but the control messages of circuits. */
void hop_net_glimpse_request(hop_stage *stage, const hop_request *request);
void hop_net_glimpse_notice(hop_stage *stage, const hop_notice *notice);

#endif
