/*
 * Carries multipoint messages. A note follows a way that is written in it, which a flood or a
 * carrier has shown, and so needs no route. Where no way is known, a letter goes instead.
 */
#ifndef NET_CALL_MULTIPOINT_POST_H
#define NET_CALL_MULTIPOINT_POST_H

#include "net/call/multipoint/message.h"
#include "net/call/service.h"

/* The way that stands for a letter: the addressee alone. */
static inline hop_path hop_way_by_letter(hop_node_id to)
{
    return (hop_path){1, {to}};
}

static inline hop_node_id hop_way_end(const hop_path *way)
{
    return way->nodes[way->length - 1];
}

/* From that node to the start of the path, or to its end. Empty when it is not on the path. */
hop_path hop_way_back(const hop_path *path, hop_node_id from);
hop_path hop_way_on(const hop_path *path, hop_node_id from);

/* Sends it, or passes it on, by its `way`. */
void hop_multipoint_send(hop_call_service *service, const hop_multipoint_message *message);

/* Starts a flood or, given the copy that came, relays it. */
void hop_multipoint_flood(hop_call_service *service, const hop_multipoint_message *message,
                          hop_flood_reach reach, const hop_flooded *copy);

#endif
