/* IGMP and MLD, by which the host tells the gateway what it listens to. */
#ifndef LAB_IP_REPORTS_H
#define LAB_IP_REPORTS_H

#include "lab/ip/packet.h"

typedef void hop_ip_interest(void *context, const hop_ip_address *group, bool listens);

/* IGMP, MLD and neighbour discovery: the host's talk with its own link, which ends here. */
bool hop_ip_is_link_talk(const hop_ip_packet *packet);

/* Passes on each join and leave in such a packet. False when it is cut short. */
bool hop_ip_read_report(const hop_ip_packet *packet, hop_ip_interest *on_interest, void *context);

/* A general query, which has the host report all its groups of that IP version within a second. */
hop_bytes hop_ip_general_query(unsigned version);

#endif
