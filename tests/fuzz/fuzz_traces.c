/* Movement files of every kind, and NetJSON topologies. */
#include <sys/mman.h>
#include <unistd.h>

#include "lab/mobility/trace_file.h"
#include "lab/topology/netjson.h"
#include "tests/fuzz/fuzz.h"

static void check_track(const hop_track *track)
{
    for (size_t i = 0; i < track->count; i++) {
        INSIST(isfinite(track->points[i].at.x) && isfinite(track->points[i].at.y));
        INSIST(i == 0 || track->points[i].time >= track->points[i - 1].time);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    int file = memfd_create("trace", 0);
    INSIST(file >= 0 && write(file, data, size) == (ssize_t)size);
    char name[32];
    snprintf(name, sizeof name, "/proc/self/fd/%d", file);
    const char *path = name;
    hop_error error;

    hop_trace trace = {0};
    if (hop_trace_read(&trace, &path, 1, &error))
        for (size_t node = 0; node < trace.count; node++)
            check_track(&trace.tracks[node]);
    hop_trace_free(&trace);

    hop_topology topology = {0};
    if (hop_netjson_read(&topology, path, &error))
        for (const hop_topology_link *link = topology.links;
             link && link < topology.links + topology.link_count; link++)
            INSIST(link->from < topology.node_count && link->to < topology.node_count &&
                   isfinite(link->snr_db));
    free(topology.links);
    close(file);
    return 0;
}
