/* How far hellos and broadcasts carry: they go in qpsk-1/2, unless only bpsk-1/2 can make a link.
 */
#ifndef MAC_REACH_H
#define MAC_REACH_H

#include "mac/state.h"

/* Brings the modes below up to date. */
void hop_reach_survey(hop_mac *mac);
hop_mode hop_reach_broadcast_mode(const hop_mac *mac);
hop_mode hop_reach_hello_mode(const hop_mac *mac);
/* A broadcast packet is for known neighbours only, so it may go as fast as all of them bear. */
hop_mode hop_reach_packet_mode(const hop_mac *mac);

/* A burst's header passed and its payload failed. */
void hop_reach_on_damaged(hop_mac *mac, const hop_reception *reception);
void hop_reach_on_hello_sent(hop_mac *mac, hop_mode mode);

/* Whether a burst is reason to keep a link: a faint one in BPSK is not, if there is a way round. */
bool hop_reach_is_worth_a_link(const hop_mac *mac, hop_node_id sender,
                               const hop_reception *reception);

#endif
