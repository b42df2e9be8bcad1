/*
 * The processes of a live run. Each block goes down a chain of calls, and its answer comes back:
 *
 *     channel ==> modem thread ==> MAC thread ==> net process
 *                                      |               |
 *                                      +--> gathering <+
 *
 * A process that stops says that the run is over, which stops its neighbours; each reports before
 * it goes. One that is killed says nothing, so the rest go on, and another may take its place.
 */
#ifndef LAB_LIVE_LIVE_H
#define LAB_LIVE_LIVE_H

#include "hw/pipe_folder.h"
#include "lab/node/scenario.h"

/* The course of one source of time: the channel, or a node's real radio. */
typedef struct {
    atomic_bool over;
    _Atomic hop_time reached; /* where a successor goes on from */
} hop_live_course;

/* What must outlast any one process. It lies in memory that they all share. */
typedef struct {
    atomic_uint uncounted_restarts;
    atomic_bool watched; /* whoever gathers sets it, before the first block */
    hop_live_course channel;
    hop_capture_order capture;
    struct {
        hop_live_course radio;
        _Atomic hop_time offered_until; /* its traffic before this has been reported */
    } nodes[];
} hop_live_board;

typedef struct {
    hop_live_board *board;
    const hop_scenario *scenario;
    const hop_pipe_folder *folder;
    hop_pipes *pipes;
    uint64_t fingerprint;    /* of the flowgraph and its overrides, which all must share */
    hop_remark_sink remarks; /* what a user should hear of, though the run goes on */
} hop_live;

/* Each node has one pipe of each kind. */
typedef enum {
    HOP_LIVE_AIR,
    HOP_LIVE_NET,
    HOP_LIVE_RADIO_REPORTS,
    HOP_LIVE_NET_REPORTS
} hop_live_pipe;

/* Sets `board`, which lasts until the folder is left. */
bool hop_live_find_board(hop_live *live, hop_pipe_folder *folder, hop_error *error);

/* The one that a node follows. On the air, each node begins and ends by itself. */
hop_live_course *hop_live_course_of(const hop_live *live, size_t node);

hop_pipe *hop_live_open(const hop_live *live, hop_live_pipe which, size_t node, hop_pipe_end end,
                        hop_error *error);

/*
 * Each of these runs until the duration, until the run is over or until the pipes halt, and says
 * how far it got. Only a fault of its own makes it fail.
 */
bool hop_live_channel(const hop_live *live, bool paced, hop_time *reached, hop_error *error);
bool hop_live_radio(const hop_live *live, size_t node, hop_time *reached, hop_error *error);
bool hop_live_net(const hop_live *live, size_t node, hop_time *reached, hop_error *error);

#endif
