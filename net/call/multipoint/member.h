/*
 * A node's memberships, which its application asked for or an initiator named it to. Downward, a
 * member stays grafted to the tree. Upward it has a circuit of its own to the initiator: no two
 * sources send the same packet, so their ways have nothing to share.
 */
#ifndef NET_CALL_MULTIPOINT_MEMBER_H
#define NET_CALL_MULTIPOINT_MEMBER_H

#include "net/call/multipoint/tree.h"

typedef struct {
    hop_session_trees *trees;
    struct hop_membership *first;
    size_t count;
} hop_memberships;

void hop_memberships_clear(hop_memberships *memberships);

/* Whether it has taken the request. */
bool hop_memberships_on_app(hop_memberships *memberships, const hop_app_request *request);

/* The way of each of these leads back to its sender. */
void hop_memberships_on_invite(hop_memberships *memberships, const hop_multipoint_message *invite);
void hop_memberships_on_answer(hop_memberships *memberships, const hop_multipoint_message *answer);

void hop_memberships_tick(hop_memberships *memberships);

#endif
