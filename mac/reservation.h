/* Slots for circuits. Each belongs to a transmitter, and to no other within two hops of it. */
#ifndef MAC_RESERVATION_H
#define MAC_RESERVATION_H

#include "mac/state.h"

/* False, after a notice of the refusal, when there is no room. */
bool hop_reservation_take(hop_mac *mac, const hop_reserve *request);
void hop_reservation_release(hop_mac *mac, hop_stream circuit, hop_node_id to);

/* The booking that a packet travels in, or NULL. */
hop_booking *hop_reservation_of(hop_mac *mac, const hop_send *send);
/* Whether over half the slots that can be reserved are, within two hops. */
bool hop_reservation_is_busy(const hop_mac *mac);
bool hop_reservation_leads_to(const hop_mac *mac, hop_node_id neighbour);

/* Moves bookings out of these slots, and ends those with nowhere to go. */
void hop_reservation_vacate(hop_mac *mac, hop_slots slots);
/* Tells how a burst in one of this node's slots fared, so that a spoilt slot is noticed. */
void hop_reservation_on_outcome(hop_mac *mac, hop_slots slot, bool arrived);
/* Tells that the claims have gone out in a shared slot. */
void hop_reservation_on_announced(hop_mac *mac);
void hop_reservation_chores(hop_mac *mac);

/* Brings the advertised claims and the free capacity up to date, after anyone's claims change. */
void hop_reservation_survey(hop_mac *mac);

#endif
