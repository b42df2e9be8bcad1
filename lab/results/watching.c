/* Hands glimpses to the film and to the record of signalling. */
#include "lab/results/collection.h"

void hop_collector_watch(hop_collector *collector, bool has_samples)
{
    collector->watched = true;
    collector->has_samples = has_samples;
}

static hop_pose *pose_of(hop_collector *collector, size_t node, hop_time time)
{
    hop_pose *pose = hop_film_pose(collector, node, time);
    collector->out_of_memory |= !pose;
    return pose;
}

bool hop_collector_on_net_glimpse(hop_collector *collector, hop_time time, size_t node,
                                  hop_reader *body)
{
    hop_pose *pose = pose_of(collector, node, time);
    if (!pose)
        return true;
    bool sound = hop_net_glimpse_decode(body, &pose->net);
    pose->net_time = sound ? time : HOP_NEVER;
    return sound;
}

bool hop_collector_on_mac_glimpse(hop_collector *collector, hop_time time, size_t node,
                                  hop_reader *body)
{
    hop_pose *pose = pose_of(collector, node, time);
    if (!pose)
        return true;
    bool sound = hop_mac_glimpse_decode(body, &pose->mac);
    pose->mac_time = sound ? time : HOP_NEVER;
    return sound;
}

bool hop_collector_on_control_glimpse(hop_collector *collector, hop_time time, size_t node,
                                      hop_reader *body)
{
    hop_control_glimpse message;
    if (!hop_control_glimpse_decode(body, &message))
        return false;
    hop_node_id id = collector->scene.flowgraph->nodes[node].id;
    collector->out_of_memory |=
        !hop_signalling_on_message(&collector->signalling, time, id, &message);
    return true;
}
