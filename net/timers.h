/* Every timer of the network layer, in MAC frames, so that all of them scale with the profile. */
#ifndef NET_TIMERS_H
#define NET_TIMERS_H

enum {
    /* How long the MAC may try one hop. */
    HOP_FRAMES_CONTROL_HOP = 25,
    HOP_FRAMES_CIRCUIT_HOP = 25,
    HOP_FRAMES_DATAGRAM_HOP = 100,

    HOP_FRAMES_HOLD = 175,          /* a packet waits for a route or a circuit */
    HOP_FRAMES_HOLD_SOUGHT = 1000,  /* a datagram, while the router awaits an answer about it */
    HOP_FRAMES_DATAGRAM_RETRY = 25, /* between tries of the datagrams that wait */
    HOP_FRAMES_STREAM_IDLE = 250,   /* a destination remembers a silent run of datagrams */

    HOP_FRAMES_SIGHTING = 10, /* between updates of the position that hellos carry */

    /* The virtual wire. */
    HOP_FRAMES_WIRE_MESSAGE = 125, /* the mean of the exponential between a node's messages */
    HOP_FRAMES_WIRE_PACKET = 10,   /* between a black node's packets; up to twice that in a crowd */
    HOP_FRAMES_WIRE_HASTE = 7,     /* how much sooner when there is news, or a backlog */
    HOP_FRAMES_STALE = 300,        /* a gateway's stale timer */
    HOP_FRAMES_BLACK_KNOWN = 3000, /* a distant black node is forgotten */

    /* The backbone. A staggered wait lasts up to three times as long. */
    HOP_FRAMES_REVIEW = 2,       /* at least, between two looks at the neighbourhood */
    HOP_FRAMES_REVIEW_AFAR = 12, /* the same, for changes that are less pressing */
    HOP_FRAMES_SELECTION = 20,   /* the paper's T_BSP: the neighbourhood must be this steady */
    HOP_FRAMES_WHITE = 100,      /* a new node waits for selection before it asks for cover */
    HOP_FRAMES_NEWCOMER = 40,    /* a new green node learns the backbone before it trusts a gap */
    HOP_FRAMES_GAP_NARROW = 6,   /* staggered: before closing a gap of one node */
    HOP_FRAMES_GAP_WIDE = 12,    /* staggered: before starting on a gap of two */
    HOP_FRAMES_REDUNDANT = 10,   /* staggered: before a redundant node says that it is leaving */
    HOP_FRAMES_UNREST = 150,     /* and so much longer at most, while its neighbours come and go */
    HOP_FRAMES_ATTACHMENT = 25,  /* the paper's T_VAP: since it was last named, or said so */
    HOP_FRAMES_LEAVING = 100,    /* it gives up leaving */
    HOP_FRAMES_TERM_MEMORY = 1000, /* turning black again within this counts as flapping */

    /* Floods and multicast. */
    HOP_FRAMES_ECHO = 15, /* a broadcast goes again if a neighbour should have relayed it by now */
    HOP_FRAMES_ANNOUNCEMENT = 75, /* between a root's announcements */
    HOP_FRAMES_ROOT = 250,        /* a silent root is replaced */
    HOP_FRAMES_TREE_SETTLE = 8,   /* copies of an announcement are compared */
    HOP_FRAMES_JOIN = 150,        /* between renewals of a join */
    HOP_FRAMES_BRANCH = 400,      /* a branch lasts without one, and a source stays a member */

    /* Multipoint calls. */
    HOP_FRAMES_PULSE = 5, /* at least, of silence before the initiator sends a pulse */
    HOP_FRAMES_PULSE_MAX = 50,
    HOP_FRAMES_STARVE = 4,       /* beyond two pulses, for each carrier between here and the root */
    HOP_FRAMES_SEEK = 12,        /* for an offer from within two hops */
    HOP_FRAMES_OFFERS = 3,       /* after the first, for a nearer one */
    HOP_FRAMES_GRAFT = 50,       /* for an answer from afar, or for a new branch to carry */
    HOP_FRAMES_TURN = 12,        /* between the searches of targets that were named together */
    HOP_FRAMES_ENTRY = 400,      /* a newcomer that is still not fed is refused */
    HOP_FRAMES_MERGE = 25,       /* at least, between a node's shortcuts; doubles each time */
    HOP_FRAMES_FAREWELL = 10,    /* between warnings on a branch that is closing */
    HOP_FRAMES_RENEWAL = 50,     /* of a branch, by its far end */
    HOP_FRAMES_LEASE = 225,      /* a branch lasts without one */
    HOP_FRAMES_INVITATION = 250, /* an answered one is repeated */
    HOP_FRAMES_NAMED = 1100,     /* a target stays a member without one */
    HOP_FRAMES_TREE_HISTORY = 200, /* a packet is kept for new branches */
    HOP_FRAMES_TREE_IDLE = 450,    /* a node that is not fed keeps its place in a session */

    /* Cells. */
    HOP_FRAMES_CELL_SURVEY = 15, /* a new endpoint listens on, after hearing its first switch */
    HOP_FRAMES_CELL_ANSWER = 30, /* it waits for a switch's answer */
    HOP_FRAMES_CELL_RETRY = 50,  /* and before it starts again, when none has accepted */
    HOP_FRAMES_CELL_DWELL = 50,  /* it stays with a new switch, unless the link breaks */

    /* Connection trees. */
    HOP_FRAMES_BRANCH_REVIEW = 2, /* between an endpoint's looks at its likely next switches */
    HOP_FRAMES_BRANCH_AGAIN = 6,  /* before a new order is repeated; trebles each time */
    HOP_FRAMES_BRANCH_ORDER = 50, /* up to this */
    HOP_FRAMES_LEG = 175,         /* a leg of a branch lasts without one */
    HOP_FRAMES_LEG_RETRY = 15,    /* at least, between its tries for slots */
    HOP_FRAMES_LEG_WORD = 75,     /* between the words that keep it from expiring while idle */
    HOP_FRAMES_LEG_QUIET = 25,    /* it keeps the call's whole rate after a packet */
    HOP_FRAMES_LEG_REWIND = 4,    /* a newly active branch begins with the packets of this time */

    /* Cluster heads, and the baseline clusterers. */
    HOP_FRAMES_FIRST_ELECTION = 100, /* it lasts this long after a node first has a head */
    HOP_FRAMES_HEAD_REVIEW = 3,      /* between two looks at the neighbours' hellos */
    HOP_FRAMES_HEAD_LISTEN = 125,    /* a new node learns its neighbours before it takes office */
    HOP_FRAMES_CANDIDACY = 60,       /* for hellos to go two hops out and back, with one lost */
    HOP_FRAMES_ROSTER = 20,          /* at least, between a node's rosters, or its reports */
    HOP_FRAMES_REPORT = 150,         /* an unchanged report is repeated */

    /* The (p, t, d) clusterer. Most are counted in its heads' hello intervals. */
    HOP_FRAMES_ZONE_HELLO = 50, /* the paper's CH_HELLO_INTERVAL */
    HOP_FRAMES_ZONE_REVIEW = 4,
    HOP_FRAMES_ZONE_AGAIN = HOP_FRAMES_ZONE_HELLO / 2, /* a changeover or successor is repeated */
    HOP_FRAMES_ZONE_BIDDING = HOP_FRAMES_ZONE_HELLO,   /* bids are awaited, and then the winner */
    HOP_FRAMES_ZONE_OVERDUE = 3 * HOP_FRAMES_ZONE_HELLO / 2, /* any other leader or way will do */
    HOP_FRAMES_ZONE_FIRST_DEPUTY = 2 * HOP_FRAMES_ZONE_HELLO,
    HOP_FRAMES_ZONE_SILENT = 3 * HOP_FRAMES_ZONE_HELLO, /* a member no longer counts on its head */
    HOP_FRAMES_ZONE_SECOND_DEPUTY = 4 * HOP_FRAMES_ZONE_HELLO,
    HOP_FRAMES_ZONE_CONVENE = 6 * HOP_FRAMES_ZONE_HELLO,    /* any node calls an election */
    HOP_FRAMES_ZONE_ALONE = 8 * HOP_FRAMES_ZONE_HELLO,      /* or elects itself */
    HOP_FRAMES_ZONE_CHANGEOVER = 5 * HOP_FRAMES_ZONE_HELLO, /* the paper's t_ce, and its t_th */
    HOP_FRAMES_ZONE_JOIN = 5 * HOP_FRAMES_ZONE_HELLO / 2,   /* two hellos may show a join's fate */
    HOP_FRAMES_ZONE_REPORT = 2 * HOP_FRAMES_ZONE_HELLO,     /* MN_HELLO_INTERVAL, at first */
    HOP_FRAMES_ZONE_REPORT_MAX = 16 * HOP_FRAMES_ZONE_HELLO,
    HOP_FRAMES_ZONE_GRACE = 3 * HOP_FRAMES_ZONE_HELLO,     /* the paper's t_o */
    HOP_FRAMES_ZONE_DEPARTED = 30 * HOP_FRAMES_ZONE_HELLO, /* a former member is remembered */
    HOP_FRAMES_ZONE_TRAIL = 35 * HOP_FRAMES_ZONE_HELLO,    /* and the way back to a writer */
    HOP_FRAMES_ZONE_NEWS = 5 * HOP_FRAMES_ZONE_HELLO,      /* between hellos to an adjoining head */
    HOP_FRAMES_ZONE_NEWS_LIFE = 12 * HOP_FRAMES_ZONE_HELLO,

    /* The backbone router. */
    HOP_FRAMES_ROUTE_QUERY = 15,   /* before the next query; doubles after each full one */
    HOP_FRAMES_RESPONSE_HOP = 100, /* the MAC may try one hop of a response */
    HOP_FRAMES_QUERY_RECORD = 400, /* the way back for a response is remembered */
    HOP_FRAMES_CACHE = 500,        /* an unused cached route is kept */
    HOP_FRAMES_EVERY_WAY = 250,    /* the ways that a flooded response showed are believed */
    HOP_FRAMES_QUIET = 50,         /* a neighbour not heard for this long is a last resort */
    HOP_FRAMES_SHUN = 50,          /* a next hop that led round a loop is avoided */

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

    /* The aodv and longevity routers, with their names in RFC 3561 or the paper. */
    HOP_FRAMES_AODV_HOP = 2,           /* NODE_TRAVERSAL_TIME */
    HOP_FRAMES_AODV_NETWORK = 50,      /* NET_TRAVERSAL_TIME; doubles for the second try */
    HOP_FRAMES_AODV_RECORD = 200,      /* PATH_DISCOVERY_TIME: a request is remembered */
    HOP_FRAMES_AODV_OFFER = 300,       /* MY_ROUTE_TIMEOUT: a new route lasts unused */
    HOP_FRAMES_AODV_ACTIVE = 150,      /* ACTIVE_ROUTE_TIMEOUT: a route lasts after a packet */
    HOP_FRAMES_AODV_DELETE = 3000,     /* DELETE_PERIOD: an unused sequence number is kept */
    HOP_FRAMES_AODV_BUSY = 50,         /* a route used this recently is repaired when it breaks */
    HOP_FRAMES_AODV_HOLD_BACK = 2,     /* a relay keeps a request, for each grade that it lacks */
    HOP_FRAMES_AODV_SECOND_REPLY = 10, /* t_wait */
    HOP_FRAMES_AODV_AHEAD = 50,        /* t_RRD: a new search begins before a route's end */
    HOP_FRAMES_AODV_RENEWAL = 150,     /* at least, between such searches */

    /* The hierarchy router. */
    HOP_FRAMES_WANTED = 300,    /* a destination that was sought is watched for */
    HOP_FRAMES_WANTED_LOOK = 5, /* between looks for a way to it */

    /* The predictive router. */
    HOP_FRAMES_LINK_LEFT = 50,       /* a link that is to end sooner is a last resort */
    HOP_FRAMES_PLACE_REVIEW = 40,    /* between looks at whether a server needs an update */
    HOP_FRAMES_PLACE_AGAIN = 250,    /* before the first update is repeated; doubles each time */
    HOP_FRAMES_PLACE_RENEWAL = 1500, /* up to this */
    HOP_FRAMES_PLACE_LIFE = 4000,    /* a position can lead a query to its node */
    HOP_FRAMES_PLACE_USE = 600,      /* and a source can send by it */
    HOP_FRAMES_PLACE_FRESH = 250,    /* but asks again after this */
    HOP_FRAMES_PLACE_ANSWER = 40,    /* a query's answer is awaited */
    HOP_FRAMES_PLACE_DOUBT = 150, /* the backbone router stands in, after positions have failed */

    /* Location management. */
    HOP_FRAMES_LOCATION_REVIEW = 8,     /* news is batched; a new address must last this long */
    HOP_FRAMES_LOCATION_DAMPING = 40,   /* at least, between whole reports, or words to a client */
    HOP_FRAMES_LOCATION_COPY = 150,     /* between copies to the backups; longer above level 2 */
    HOP_FRAMES_LOCATION_REFRESH = 750,  /* between whole reports, and between whole copies */
    HOP_FRAMES_LOCATION_OVERDUE = 1100, /* an entry that was not refreshed yields to another */
    HOP_FRAMES_LOCATION_LIFE = 2000,    /* and expires */
    HOP_FRAMES_LOCATION_REMAINS = 150,  /* what is cancelled, orphaned or superseded is recalled */
    HOP_FRAMES_LOCATION_CHECK = 250,    /* between checks of an address in use */
    HOP_FRAMES_LOCATION_CLIENT = 400,   /* a switch that asked is kept informed */
    HOP_FRAMES_LOCATION_CACHE = 500,    /* an unused address is kept */
    HOP_FRAMES_LOOKUP_LEVEL = 16,       /* each step of a lookup waits this long for each level */
    HOP_FRAMES_LOOKUP_REST = 8,         /* between lookups; doubles while they tell nothing new */

    /* The hierarchy of clusters. Most of these grow with the level. */
    HOP_FRAMES_FIRST_CLUSTER = 40,    /* a new switch listens, for up to twice as long */
    HOP_FRAMES_TIER_REVIEW = 2,       /* from news to a fresh look at the clusters */
    HOP_FRAMES_TIER_PATIENCE = 50,    /* for news to cross a level-1 cluster, with one repair */
    HOP_FRAMES_SUCCESSION = 8,        /* a switch is the lowest for this long before it leads */
    HOP_FRAMES_FORMATION = 125,       /* so long in one cluster ends the first formation */
    HOP_FRAMES_NOTICE = 5,            /* at least, between notices of a switch's address */
    HOP_FRAMES_NOTICE_BORDERS = 40,   /* the same, when only its virtual gateways have changed */
    HOP_FRAMES_ADVERT_GATHER = 3,     /* a change waits for others like it */
    HOP_FRAMES_ADVERT_PAUSE = 15,     /* at least, between a cluster's link states */
    HOP_FRAMES_ADVERT_OUTLOOK = 40,   /* the same, when it still adjoins the same siblings */
    HOP_FRAMES_ADVERT_RETOUCH = 75,   /* a change of gateway ids alone waits for others */
    HOP_FRAMES_ADVERT_SERVICES = 100, /* between looks at whether its services have changed */
    HOP_FRAMES_ADVERT_REFRESH = 1500, /* at most, between link states, and between notices */
    HOP_FRAMES_ADVERT_KEPT = 250,     /* a link state that is not believed is kept */
    HOP_FRAMES_ADVERT_RELAY = 3,      /* at most, listening for others before passing one on */
    HOP_FRAMES_ADVERT_SLOT = 4,       /* a switch may fill a slot with link states this often */
    HOP_FRAMES_ADVERT_CREDIT = 20,    /* and be this far ahead of that */
    HOP_FRAMES_TIER_BROADCAST = 100,  /* the MAC may take this long over a broadcast */
    HOP_FRAMES_ADVERT_LULL = 25,      /* with no news for this long, no more is on its way */
    HOP_FRAMES_REPAIR = 15,           /* at least, between a switch's calls for repair */
    HOP_FRAMES_ORDER_AGAIN = 8,       /* an order to split or merge is repeated */
    HOP_FRAMES_ORDER_KEPT = 250,      /* and is remembered at least this long */

    /* The clique clusterer. */
    HOP_FRAMES_CLIQUE_DAMPING = 40,  /* a new link must last this long to be part of a cluster */
    HOP_FRAMES_CLIQUE_REVIEW = 4,    /* at least, between two looks at the neighbourhood */
    HOP_FRAMES_CLIQUE_REPORT = 10,   /* at least, between a node's reports */
    HOP_FRAMES_CLIQUE_REFRESH = 750, /* and about the most */
    HOP_FRAMES_CLIQUE_REQUEST = 12,  /* a report that a hello told of is awaited, then asked for */
    HOP_FRAMES_CLIQUE_VERDICT = 40,  /* vetoes against a new cluster are awaited */

    /* The clique router. */
    HOP_FRAMES_CLIQUE_EPOCH = 50,      /* at least, between epochs; more in a large network */
    HOP_FRAMES_CLIQUE_EPOCH_MAX = 750, /* and about the most */
    HOP_FRAMES_CLIQUE_GATHER = 3,      /* news waits for more */
    HOP_FRAMES_CLIQUE_PROBE = 25,      /* after news, before its number is repeated; doubles */
    HOP_FRAMES_CLIQUE_RETELL = 5,      /* for each neighbour, before lost news is asked for */
    HOP_FRAMES_CLIQUE_ROUTE = 2000,    /* a route of the present epoch lasts */
    HOP_FRAMES_CLIQUE_STALE = 250,     /* and one of an earlier epoch */
    HOP_FRAMES_CLIQUE_SEEK = 170,      /* no route for this long means a partition */
    HOP_FRAMES_CLIQUE_AGEING = 50,     /* between sweeps of the tables */

    /* Calls of several strands, and two-way calls. */
    HOP_FRAMES_STRAND_SEEK = 15, /* before seeking a better strand; doubles while none is found */
    HOP_FRAMES_STRAND_SEEK_MAX = 250,
    HOP_FRAMES_STRAND_PHASE = 2,  /* and then waits for the call's next packet */
    HOP_FRAMES_STRAND_WORD = 25,  /* an idle strand is kept alive */
    HOP_FRAMES_STRAND_READY = 10, /* an end repeats that it is ready */
    HOP_FRAMES_OTHER_END = 400,   /* and waits for the other to be */
    HOP_FRAMES_UNCALLED = 1000,   /* an answer waits for its call */
    HOP_FRAMES_INBOX = 500,       /* a destination remembers a silent call */
    HOP_FRAMES_TROUBLE = 125,     /* a source believes a climb from a weak link */

    /* Component circuits. */
    HOP_FRAMES_COMPONENT_REPEAT = 20,  /* between set-ups to a joint, until it has accepted */
    HOP_FRAMES_COMPONENT_ANSWER = 300, /* a joint that has not accepted by then has refused */
    HOP_FRAMES_COMPONENT_GRACE = 3,    /* the engine mends a component before its calls leave it */
    HOP_FRAMES_COMPONENT_SEARCH = 4,   /* between looks for a next joint */
    HOP_FRAMES_COMPONENT_CLIMB = 15,   /* a joint looks, before it asks the one before to */
    HOP_FRAMES_COMPONENT_STUCK = 40,   /* such a request holds; it is made twice as often */
    HOP_FRAMES_COMPONENT_HISTORY = 40, /* a joint keeps a packet, to send again or for its set-up */
    HOP_FRAMES_COMPONENT_SPARE = 25,   /* room that a call has left is kept for another */
    HOP_FRAMES_COMPONENT_RIGID = 250,  /* after a new size is refused, none is asked for */
    HOP_FRAMES_NOTE_DELAY = 10,        /* changes gather before a gateway's peers are told */
    HOP_FRAMES_NOTE = 250,             /* between notes when nothing changes */
    HOP_FRAMES_NOTE_LIFE = 600,

    /* The circuit engine. */
    HOP_FRAMES_SOURCE_ROUTE = 300, /* a source waits for a route, unless told of a partition */
    HOP_FRAMES_SOURCE_DOUBT = 100, /* a partition found sooner was found by an older search */
    HOP_FRAMES_SETUP_ANSWER = 75,  /* the source waits for an answer; each hop on waits less */
    HOP_FRAMES_SETUP_HOP = 2,      /* and this much more for each hop still to go */
    HOP_FRAMES_REPAIR_ANSWER = 20, /* the wait for an answer in a handoff */
    HOP_FRAMES_SETUP_ROUTE = 15,   /* a relay waits for a route before it refuses */
    HOP_FRAMES_SETUP_TURN = 15,    /* a source's set-up holds up its later ones */
    HOP_FRAMES_RETRY = 5,          /* before a second search; doubles each time */
    HOP_FRAMES_RETRY_MAX = 100,
    HOP_FRAMES_HELP = 20,     /* a node told of a break downstream watches for a way round */
    HOP_FRAMES_BACKLOG = 300, /* after set-up, the MAC may keep a packet until then */
    HOP_FRAMES_CATCH_UP = 30, /* of set-up that a call makes up, and as many for each spare slot */
    HOP_FRAMES_KEEP = 75,     /* a packet is kept, to send again after a repair */
    HOP_FRAMES_HISTORY = 25,  /* packets sent this long before a refusal are sent again */
    HOP_FRAMES_REWIND = 6,    /* packets sent this long before a break are sent again */
    HOP_FRAMES_ORPHAN = 4,    /* data waits for the request that it overtook */
    HOP_FRAMES_REORDER = 10,  /* the destination waits for a missing packet */
    HOP_FRAMES_LINGER = 25,   /* a released entry still forwards stragglers */
    HOP_FRAMES_RETIRE = 50, /* an old branch is kept when no word comes that the new one carries */
    HOP_FRAMES_BRIEF = 2,   /* a request follows its brief, unless that has been accepted */
    HOP_FRAMES_DIFFUSION = 100,     /* between a node's news of a circuit to its neighbours */
    HOP_FRAMES_DIFFUSION_NEWS = 15, /* at most, after a change */
    HOP_FRAMES_DIFFUSED = 250,      /* a neighbour remembers that news */
    HOP_FRAMES_QOS_REPORT = 50,     /* between a destination's reports */
    HOP_FRAMES_SHORTCUT = 100,      /* between one node's looks for a shorter way */
    HOP_FRAMES_CIRCUIT_IDLE = 250,  /* or four packet intervals, if that is longer */
    HOP_FRAMES_CAPACITY = 250,      /* news of a path's capacity, or a blocked link, is believed */

    /* Routes built ahead. */
    HOP_FRAMES_AHEAD_REVIEW = 10,    /* between an end's looks at its calls */
    HOP_FRAMES_PROSPECT = 500,       /* between its letters to the far end */
    HOP_FRAMES_PROSPECT_NEWS = 50,   /* at least, when it has news */
    HOP_FRAMES_PROSPECT_LIFE = 1600, /* the last one is believed */
    HOP_FRAMES_AHEAD = 250,     /* the paper's t_rc: a route is begun this long before the move */
    HOP_FRAMES_AHEAD_WORD = 75, /* between words on an idle one; a head's own leg ends after this */
    HOP_FRAMES_AHEAD_USE = 100, /* it carries for at least this long */
    HOP_FRAMES_AHEAD_USE_MAX = 500,

    /* Predicted handoff. */
    HOP_FRAMES_FORESEEN = 150,    /* the paper's t_RRD: repair begins this long before a hop ends */
    HOP_FRAMES_LASTING = 200,     /* the least that a hop must last to take its place */
    HOP_FRAMES_LAST_CHANCE = 100, /* with less left of the old one, any will do */
    HOP_FRAMES_PARTING = 400,     /* a relay's departure counts if its link ends within this */
    HOP_FRAMES_DURABLE = 500,     /* a hop that lasts less comes after those that last more */
    HOP_FRAMES_LIFETIME_MAX = 3000,  /* a longer lifetime counts as endless */
    HOP_FRAMES_LIFETIME_NEWS = 50,   /* at least, between a node's reports of the bottleneck */
    HOP_FRAMES_LIFETIME_AGAIN = 500, /* at most */
};

#endif
