#include "lab/live/live.h"

#include <stdio.h>

bool hop_live_find_board(hop_live *live, hop_pipe_folder *folder, hop_error *error)
{
    /* Room for any flowgraph, since a process with the wrong one is refused only later. */
    size_t size = sizeof *live->board + (HOP_NODE_MAX + 1) * sizeof *live->board->nodes;
    live->board = hop_pipe_folder_share(folder, size, error);
    return live->board != NULL;
}

hop_live_course *hop_live_course_of(const hop_live *live, size_t node)
{
    return live->scenario->on_air ? &live->board->nodes[node].radio : &live->board->channel;
}

hop_pipe *hop_live_open(const hop_live *live, hop_live_pipe which, size_t node, hop_pipe_end end,
                        hop_error *error)
{
    static const char *const names[] = {
        [HOP_LIVE_AIR] = "air",
        [HOP_LIVE_NET] = "net",
        [HOP_LIVE_RADIO_REPORTS] = "radio-reports",
        [HOP_LIVE_NET_REPORTS] = "net-reports",
    };
    char name[32];
    snprintf(name, sizeof name, "%s-%u", names[which], live->scenario->flowgraph->nodes[node].id);
    hop_pipe *pipe = hop_pipe_folder_open(live->folder, live->pipes, end, name, error);
    if (pipe && (which == HOP_LIVE_AIR || which == HOP_LIVE_NET))
        hop_pipe_outlive_peers(pipe, &hop_live_course_of(live, node)->over);
    return pipe;
}
