/* Every timer of the network layer, in MAC frames, so that all of them scale with the profile. */
#ifndef NET_TIMERS_H
#define NET_TIMERS_H

enum {
    /* How long the MAC may try one hop. */
    HOP_FRAMES_CONTROL_HOP = 25,
    HOP_FRAMES_CIRCUIT_HOP = 25,
    HOP_FRAMES_DATAGRAM_HOP = 100,

    HOP_FRAMES_HOLD = 175,          /* a packet waits for a route or a circuit */
    HOP_FRAMES_DATAGRAM_RETRY = 25, /* between tries of the datagrams that wait */
    HOP_FRAMES_STREAM_IDLE = 250,   /* a destination remembers a silent run of datagrams */

    /* The reversal router. */
    HOP_FRAMES_QUERY = 10,        /* before the second query; doubles each time */
    HOP_FRAMES_QUERY_SHARED = 4,  /* a query passed on stands for others like it */
    HOP_FRAMES_QUERY_ASKED = 50,  /* a node owes a reply to a query that it passed on */
    HOP_FRAMES_QUERY_AFRESH = 25, /* at least, between queries that rebuild a graph */
    HOP_FRAMES_PARTITION = 50,    /* no query follows a partition */
    HOP_FRAMES_REPLY = 2,         /* one reply answers all the queries in this time */
    HOP_FRAMES_ROUTE_BUSY = 100,  /* a route used this recently is sought again when it fails */
    HOP_FRAMES_ROUTE_IDLE = 1500, /* unused links are undirected again */
    HOP_FRAMES_HEIGHT = 30000,    /* an unused height is forgotten */

    /* The circuit engine. */
    HOP_FRAMES_SOURCE_ROUTE = 300, /* a source waits for a route, unless told of a partition */
    HOP_FRAMES_SOURCE_DOUBT = 100, /* a partition found sooner was found by an older search */
    HOP_FRAMES_SETUP_ANSWER = 75,  /* the source waits for an answer; each hop on waits less */
    HOP_FRAMES_SETUP_HOP = 2,      /* and this much more for each hop still to go */
    HOP_FRAMES_REPAIR_ANSWER = 20, /* the wait for an answer in a handoff */
    HOP_FRAMES_SETUP_ROUTE = 15,   /* a relay waits for a route before it refuses */
    HOP_FRAMES_RETRY = 5,          /* before a second search; doubles each time */
    HOP_FRAMES_RETRY_MAX = 100,
    HOP_FRAMES_HELP = 20,    /* a node told of a break downstream watches for a way round */
    HOP_FRAMES_HISTORY = 25, /* a packet is kept, to send again after a repair */
    HOP_FRAMES_REWIND = 6,   /* packets sent this long before a break are sent again */
    HOP_FRAMES_ORPHAN = 4,   /* data waits for the request that it overtook */
    HOP_FRAMES_REORDER = 10, /* the destination waits for a missing packet */
    HOP_FRAMES_LINGER = 25,  /* a released entry still forwards stragglers */
    HOP_FRAMES_RETIRE = 50,  /* an old branch is kept when no word comes that the new one carries */
    HOP_FRAMES_CIRCUIT_IDLE = 250, /* or four packet intervals, if that is longer */
    HOP_FRAMES_CAPACITY = 250,     /* news of a path's capacity, or a blocked link, is believed */
};

#endif
