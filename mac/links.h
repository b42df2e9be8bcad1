/* The life of a link: meeting, reports both ways, warnings, doubt, and time-out. */
#ifndef MAC_LINKS_H
#define MAC_LINKS_H

#include "mac/state.h"

/* Finds or adds a frame's sender, and measures the link from it. NULL when the table is full. */
hop_neighbour *hop_links_hear(hop_mac *mac, const hop_frame *frame, const hop_reception *reception);

/* Three signs that a neighbour hears this node: its hello, its reply, and a piece from it. */
void hop_links_on_listed(hop_mac *mac, hop_neighbour *neighbour, hop_link_quality heard);
void hop_links_on_reply(hop_mac *mac, hop_neighbour *neighbour, const hop_ack *ack);
void hop_links_on_addressed(hop_mac *mac, hop_neighbour *neighbour);

/* Tells the network layer of any change, and hands back the packets of a link that went down. */
void hop_links_publish(hop_mac *mac, hop_neighbour *neighbour);

/* That mode if a reply to the neighbour may go in it, or else a slower one. */
hop_mode hop_links_reply_mode(const hop_mac *mac, const hop_neighbour *neighbour, hop_mode mode);
/* Adds the replies that are owed to neighbours who can decode that mode. */
void hop_links_write_replies(hop_mac *mac, hop_frame_writer *frame, hop_mode mode);

void hop_links_chores(hop_mac *mac);

/* When a neighbour that stays silent will have missed that many hellos. */
hop_time hop_links_hellos_missed_at(const hop_mac *mac, const hop_neighbour *neighbour,
                                    unsigned hellos);

#endif
