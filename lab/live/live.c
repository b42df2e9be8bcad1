#include "lab/live/live.h"

#include <stdio.h>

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
    return hop_pipe_folder_open(live->folder, live->pipes, end, name, error);
}
