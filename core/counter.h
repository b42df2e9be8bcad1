/* The name of every way to lose a packet, and of every other outcome that a layer counts. */
#ifndef CORE_COUNTER_H
#define CORE_COUNTER_H

/* Why a node let go of an application's packet. The names are keys of a result's `drops`. */
#define HOP_DROPS(X)                                                                               \
    X(NO_ROUTE, "no_route", "no route or circuit was found in time")                               \
    X(REFUSED, "refused", "its call was refused")                                                  \
    X(NO_CIRCUIT, "no_circuit", "it reached a node that does not carry its circuit")               \
    X(HOP_LIMIT, "hop_limit", "it ran out of hops")                                                \
    X(HOLD_FULL, "hold_full", "too many packets were waiting for a route")                         \
    X(TOO_LATE, "too_late", "later packets had already been delivered")                            \
    X(TOO_BIG, "too_big", "it is larger than its service carries")                                 \
    X(NO_LINK, "no_link", "its next hop was not a two-way neighbour")                              \
    X(QUEUE_FULL, "queue_full", "the MAC's queue was full")                                        \
    X(QUEUE_DELAY, "queue_delay", "the MAC shed it to keep a standing queue short")                \
    X(DEADLINE, "deadline", "its deadline passed in the MAC")                                      \
    X(UNANSWERED, "unanswered", "its next hop did not acknowledge it")                             \
    X(COLLISION, "collision", "its last try overlapped another burst at the next hop")             \
    X(NOT_REACHED, "not_reached", "a multicast or a flood did not get to that receiver")           \
    X(POWER_OFF, "power_off", "the node that held it was switched off")

/* Outcomes that are not the loss of an application's packet: keys of a result's `counters`. */
#define HOP_COUNTERS(X)                                                                            \
    X(BURSTS_SENT, "bursts_sent", "bursts transmitted")                                            \
    X(BURSTS_DAMAGED, "bursts_damaged", "bursts whose header passed and whose base layer failed")  \
    X(LATE_BURSTS, "late_bursts", "bursts that reached a real radio too late, and were dropped")   \
    X(UNDERFLOWS, "underflows", "bursts in which a real radio ran out of samples")                 \
    X(OVERFLOWS, "overflows", "gaps in what a real radio received")                                \
    X(STALLS, "stalls", "restarts of a real radio's receiver that had stalled")                    \
    X(LAYERS_FORGED, "layers_forged",                                                              \
      "layers that were altered, or made with another key or none")                                \
    X(BURSTS_REPLAYED, "bursts_replayed",                                                          \
      "bursts with the right key that were stale, or heard before")                                \
    X(STRANGERS_DEFERRED, "strangers_deferred",                                                    \
      "first bursts of senders that had to be heard again")                                        \
    X(BAD_FRAMES, "bad_frames", "bursts that passed their CRC and made no sense to the MAC")       \
    X(RETRANSMISSIONS, "retransmissions", "pieces of packets that the MAC sent again")             \
    X(EARLY_REPEATS, "early_repeats", "packets of calls sent again before their time-out")         \
    X(BASE_ONLY, "base_only", "tries at a packet with its extra layer left out")                   \
    X(LINKS_BOOSTED, "links_boosted", "times that a link under a call was granted more power")     \
    X(BURSTS_BOOSTED, "bursts_boosted", "bursts sent above the usual power")                       \
    X(LINKS_UNANSWERED, "links_unanswered", "links taken down for want of acknowledgements")       \
    X(SLOTS_VACATED, "slots_vacated", "reserved slots left after a clash or losses")               \
    X(TIME_ADOPTIONS, "time_adoptions", "jumps to a neighbour's network time")                     \
    X(BAD_REQUESTS, "bad_requests", "requests that made no sense to the MAC")                      \
    X(DATA_PACKETS, "data_packets", "applications' packets given to the MAC, at each hop")         \
    X(CONTROL_PACKETS, "control_packets", "all other packets given to the MAC")                    \
    X(BAD_MESSAGES, "bad_messages", "packets that made no sense to the network layer")             \
    X(TABLE_FULL, "table_full", "entries refused by a table at its limit")                         \
    X(DUPLICATES, "duplicates", "second copies of packets, removed on the way")                    \
    X(BACKBONE_CHANGES, "backbone_changes", "nodes that joined the backbone, or resigned")         \
    X(HEAD_CHANGES, "head_changes", "nodes that became a cluster head after the first election")   \
    X(HEAD_HANDOVERS, "head_handovers", "heads of virtual clusters named by one about to leave")   \
    X(HEAD_TAKEOVERS, "head_takeovers", "deputies that took the place of a silent head")           \
    X(MOVES_FORESEEN, "moves_foreseen", "moves into the virtual cluster that was predicted")       \
    X(MOVES_UNFORESEEN, "moves_unforeseen", "moves into any other")                                \
    X(CLUSTER_FORMATIONS, "cluster_formations",                                                    \
      "splits, merges and moves as a hierarchy first formed")                                      \
    X(CLUSTER_SPLITS, "cluster_splits", "later splits in the hierarchy, for size or a partition")  \
    X(CLUSTER_MERGES, "cluster_merges", "later merges in the hierarchy")                           \
    X(CLUSTER_MOVES, "cluster_moves", "later moves of one switch or cluster to another parent")    \
    X(EVEN_CUTS, "even_cuts", "splits for size whose parts differed by one child at most")         \
    X(UNEVEN_CUTS, "uneven_cuts", "splits for size whose parts differed by more")                  \
    X(LINK_STATES, "link_states", "link states made for switches and clusters")                    \
    X(LINK_STATE_RELAYS, "link_state_relays", "link states passed on, or sent again")              \
    X(LINK_STATE_REPAIRS, "link_state_repairs", "calls for link states that a switch had missed")  \
    X(WIRE_FORWARDS, "wire_forwards", "virtual wire messages forwarded by black nodes")            \
    X(FLOODS, "floods", "floods begun")                                                            \
    X(FLOOD_TRANSMISSIONS, "flood_transmissions", "copies of floods sent, by origins and relays")  \
    X(MULTICAST_STRAYS, "multicast_strays",                                                        \
      "multicast packets sent again, past a break in the tree")                                    \
    X(DATAGRAM_LOOPS, "datagram_loops",                                                            \
      "datagrams that came back to a node that had sent them on")                                  \
    X(CLIQUE_SEARCHES_CUT, "clique_searches_cut", "searches for cliques that ran out of steps")    \
    X(CLIQUE_EPOCHS, "clique_epochs", "times that a node began a new round of cluster news")       \
    X(ROUTE_QUERIES, "route_queries", "route queries sent or passed on")                           \
    X(FAILURE_QUERIES, "failure_queries", "failure queries sent or passed on")                     \
    X(ROUTE_REPLIES, "route_replies", "route replies sent or passed on")                           \
    X(ROUTE_ERRORS, "route_errors", "route errors sent or passed on")                              \
    X(EARLY_SEARCHES, "early_searches", "searches begun because a route was due to end")           \
    X(PARTITIONS, "partitions", "destinations found to be cut off")                                \
    X(LETTERS, "letters", "hops made by letters to location managers and switches")                \
    X(LETTERS_ASTRAY, "letters_astray", "letters that found no way on")                            \
    X(POSITION_UPDATES, "position_updates", "updates for position servers, sent or passed on")     \
    X(POSITION_QUERIES, "position_queries", "queries for a position, sent or passed on")           \
    X(POSITION_ANSWERS, "position_answers", "answers to those, sent or passed on")                 \
    X(POSITION_FALLBACKS, "position_fallbacks", "times that positions gave no way to a node")      \
    X(LOCATION_UPDATES, "location_updates", "location updates sent by switches and managers")      \
    X(LOCATION_CANCELS, "location_cancels", "location cancels sent by managers")                   \
    X(LOCATION_REFRESHES, "location_refreshes", "refreshes of a location database")                \
    X(LOCATION_REPAIRS, "location_repairs", "location updates sent again after a search")          \
    X(LOCATION_COPIES, "location_copies", "copies of a location database for a backup")            \
    X(LOCATION_HANDOVERS, "location_handovers", "handovers of a location database")                \
    X(LOCATION_QUERIES, "location_queries", "location queries sent or passed on")                  \
    X(LOCATION_PAGES, "location_pages", "pages of an endpoint's roaming cluster")                  \
    X(LOCATION_SEARCHES, "location_searches", "pages of the whole network, as a last resort")      \
    X(LOOKUPS, "lookups", "lookups of a node's address begun")                                     \
    X(LOOKUPS_ANSWERED, "lookups_answered", "lookups that found an address")                       \
    X(LOOKUPS_FAILED, "lookups_failed", "lookups given up")                                        \
    X(IP_SENT, "ip_sent", "IP packets taken from a host and sent")                                 \
    X(IP_RECEIVED, "ip_received", "IP packets given to a host")                                    \
    X(IP_MALFORMED, "ip_malformed", "IP packets and address messages that made no sense")          \
    X(IP_UNRESOLVED, "ip_unresolved", "IP packets dropped for want of a node")                     \
    X(IP_QUERIES, "ip_queries", "queries for an IP address")                                       \
    X(IP_CIRCUITS, "ip_circuits", "circuits opened for expedited IP traffic")                      \
    X(IP_CIRCUITS_REFUSED, "ip_circuits_refused", "such circuits that were refused")               \
    X(COMPONENTS, "components", "component circuits begun")                                        \
    X(CALLS_MULTIPLEXED, "calls_multiplexed", "calls put on a component that another call began")  \
    X(GATEWAY_REPAIRS, "gateway_repairs", "calls taken over from a virtual gateway's member")      \
    X(CIRCUIT_REFUSALS, "circuit_refusals", "circuit and handoff requests refused by one node")    \
    X(LIFETIME_REPORTS, "lifetime_reports", "changes in a bottleneck lifetime told upstream")      \
    X(OUTLOOKS_EXCHANGED, "outlooks_exchanged", "outlooks heard from a call's far end")            \
    X(ROUTES_AHEAD, "routes_ahead", "routes begun to the head of a destination's next cluster")    \
    X(ROUTES_AHEAD_USED, "routes_ahead_used", "such routes that carried their call")               \
    X(PACKETS_AHEAD, "packets_ahead", "packets that reached a destination by such a route")        \
    X(HEAD_REFUSALS, "head_refusals", "set-ups refused by a head that keeps slots for rerouting")  \
    X(STRAGGLERS, "stragglers", "datagrams that a head sent on after a member that had left")      \
    X(GRAFTS, "grafts", "branches of multipoint calls begun")                                      \
    X(MANAGED_JOINS, "managed_joins", "points of a tree found through multicast managers")         \
    X(CIRCUITS_EXPIRED, "circuits_expired", "circuit entries removed for being idle")              \
    X(RESTARTS, "restarts", "live processes that took the place of one that died")

#define HOP_DROP_MEMBER(name, key, meaning) HOP_DROP_##name,
typedef enum { HOP_DROPS(HOP_DROP_MEMBER) HOP_DROP_KINDS } hop_drop;

#define HOP_COUNTER_MEMBER(name, key, meaning) HOP_COUNTER_##name,
typedef enum { HOP_COUNTERS(HOP_COUNTER_MEMBER) HOP_COUNTER_KINDS } hop_counter;

typedef struct {
    const char *key;
    const char *meaning;
} hop_counter_name;

hop_counter_name hop_drop_name(hop_drop drop);
hop_counter_name hop_counter_name_of(hop_counter counter);

#endif
