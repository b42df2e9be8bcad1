#include "lab/capture/captures.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "hw/sigmf.h"
#include "lab/capture/annotations.h"
#include "lab/capture/packets.h"
#include "lab/capture/pcap.h"
#include "lab/capture/topology.h"
#include "lab/output_file.h"

typedef enum { PCAP, PACKETS, TOPOLOGY, SAMPLES, ANNOTATIONS, FILE_KINDS } file_kind;

struct hop_captures {
    const hop_scenario *scenario;
    hop_output_file files[FILE_KINDS]; /* with no stream unless it is being written */
    hop_burst_log *bursts;             /* NULL when no file needs it */
    hop_pcap *pcap;
    hop_annotations annotations;
    bool failed;
    hop_error error; /* the first */
};

static hop_error *note_failure(hop_captures *self)
{
    hop_error *first = self->failed ? NULL : &self->error;
    self->failed = true;
    return first;
}

/* Samples and their annotations stand or fall together. */
static void abandon_samples(hop_captures *self)
{
    if (self->scenario->capture)
        self->scenario->capture->samples = false;
    hop_output_discard(&self->files[SAMPLES]);
    hop_output_discard(&self->files[ANNOTATIONS]);
}

static void abandon(hop_captures *self, file_kind kind, int cause)
{
    hop_fail(note_failure(self), HOP_FAILED, "cannot write %s: %s", self->files[kind].path,
             strerror(cause));
    hop_output_discard(&self->files[kind]);
    if (kind == SAMPLES || kind == ANNOTATIONS)
        abandon_samples(self);
}

static void check_stream(hop_captures *self, file_kind kind)
{
    if (self->files[kind].stream && ferror(self->files[kind].stream))
        abandon(self, kind, errno);
}

static void check_samples(hop_captures *self)
{
    if (self->files[SAMPLES].stream && self->scenario->capture->fault)
        abandon(self, SAMPLES, self->scenario->capture->fault);
}

static void take_burst(void *context, const hop_captured_burst *burst)
{
    hop_captures *self = context;
    if (self->files[PCAP].stream)
        hop_pcap_write(self->pcap, burst);
    check_stream(self, PCAP);
    if (self->files[ANNOTATIONS].stream)
        hop_annotations_add(&self->annotations, self->files[ANNOTATIONS].stream, burst);
    check_stream(self, ANNOTATIONS);
    check_samples(self);
}

static void take_packet(void *context, const hop_settled *settled)
{
    hop_captures *self = context;
    if (self->files[PACKETS].stream)
        hop_packets_write(self->files[PACKETS].stream, self->scenario->flowgraph, settled);
    check_stream(self, PACKETS);
}

static bool can_grant(const hop_scenario *scenario, hop_capture_wish wish, hop_error *error)
{
    if (wish.packets && scenario->on_air)
        return hop_fail(error, HOP_BAD_INPUT,
                        "--capture packets: on the air no clock is common to all nodes, so packets "
                        "cannot be followed; capture pcap instead");
    int node = hop_flowgraph_node_index(scenario->flowgraph, wish.node);
    if (wish.samples && (size_t)node - scenario->first_node >= scenario->node_count)
        return hop_fail(error, HOP_BAD_INPUT, "--capture samples:%u: this run has no node %u",
                        wish.node, wish.node);
    return true;
}

static bool open_pcap(hop_captures *self, const char *folder, hop_error *error)
{
    if (!hop_output_open_in(&self->files[PCAP], folder, "bursts.pcap", error))
        return false;
    self->pcap = hop_pcap_create(self->files[PCAP].stream, self->scenario);
    return self->pcap || hop_fail_memory(error);
}

static bool open_packets(hop_captures *self, const char *folder, hop_error *error)
{
    if (!hop_output_open_in(&self->files[PACKETS], folder, "packets.csv", error))
        return false;
    hop_packets_begin(self->files[PACKETS].stream);
    return true;
}

static bool open_samples(hop_captures *self, const char *folder, hop_node_id id, hop_error *error)
{
    char data[32], meta[32];
    snprintf(data, sizeof data, "node-%u" HOP_SIGMF_DATA, id);
    snprintf(meta, sizeof meta, "node-%u" HOP_SIGMF_META, id);
    hop_output_file *file = &self->files[SAMPLES];
    if (!hop_output_open_in(file, folder, data, error) ||
        !hop_output_open_in(&self->files[ANNOTATIONS], folder, meta, error))
        return false;
    hop_capture_order *order = self->scenario->capture;
    if (!realpath(file->draft[0] ? file->draft : file->path, order->path))
        return hop_fail(error, HOP_FAILED, "cannot write %s: %s", file->path, strerror(errno));
    order->node = (size_t)hop_flowgraph_node_index(self->scenario->flowgraph, id);
    self->annotations =
        hop_annotations_begin(self->files[ANNOTATIONS].stream, self->scenario, order->node);
    order->first_sample = self->annotations.first_sample;
    order->fault = 0;
    order->samples = true;
    return true;
}

static bool follow_bursts(hop_captures *self, hop_error *error)
{
    self->scenario->capture->layers = true;
    self->bursts = hop_burst_log_create(self->scenario, (hop_burst_sink){take_burst, self}, error);
    return self->bursts != NULL;
}

hop_captures *hop_captures_create(const hop_scenario *scenario, hop_capture_wish wish,
                                  const char *folder, hop_error *error)
{
    if (!can_grant(scenario, wish, error) || !hop_output_folder(folder, error))
        return NULL;
    hop_captures *self = calloc(1, sizeof *self);
    if (!self) {
        hop_fail_memory(error);
        return NULL;
    }
    self->scenario = scenario;
    if ((!wish.pcap || open_pcap(self, folder, error)) &&
        (!wish.packets || open_packets(self, folder, error)) &&
        (!wish.topology ||
         hop_output_open_in(&self->files[TOPOLOGY], folder, "topology.json", error)) &&
        (!wish.samples || open_samples(self, folder, wish.node, error)) &&
        (!(wish.pcap || wish.samples) || follow_bursts(self, error)))
        return self;
    hop_captures_destroy(self);
    return NULL;
}

void hop_captures_destroy(hop_captures *captures)
{
    if (!captures)
        return;
    if (captures->scenario->capture)
        captures->scenario->capture->layers = false;
    abandon_samples(captures);
    for (file_kind kind = 0; kind < FILE_KINDS; kind++)
        hop_output_discard(&captures->files[kind]);
    hop_pcap_destroy(captures->pcap);
    hop_burst_log_destroy(captures->bursts);
    free(captures);
}

void hop_captures_on_event(hop_captures *captures, const hop_event *event)
{
    if (!captures->bursts || hop_burst_log_on_event(captures->bursts, event))
        return;
    hop_fail_memory(note_failure(captures));
    hop_output_discard(&captures->files[PCAP]);
    abandon_samples(captures);
}

hop_settled_sink hop_captures_packet_sink(hop_captures *captures)
{
    return (hop_settled_sink){take_packet, captures};
}

/* The file is cut or padded to the run's end: a radio may have run ahead, or been switched off. */
static void finish_samples(hop_captures *self)
{
    check_samples(self);
    hop_output_file *data = &self->files[SAMPLES];
    if (!data->stream)
        return;
    self->scenario->capture->samples = false;
    FILE *meta = self->files[ANNOTATIONS].stream;
    hop_sigmf_end(meta);
    off_t size = self->annotations.end_sample * (off_t)sizeof(float complex);
    if (fflush(meta) != 0 || ferror(meta))
        abandon(self, ANNOTATIONS, errno);
    else if (data->draft[0] && ftruncate(fileno(data->stream), size) != 0)
        abandon(self, SAMPLES, errno);
}

static void finish_topology(hop_captures *self, const json_t *result, hop_time end)
{
    hop_output_file *file = &self->files[TOPOLOGY];
    hop_error error;
    if (!file->stream || hop_topology_write(file->stream, self->scenario, result, end, &error))
        return;
    hop_fail(note_failure(self), error.kind, "%s: %s", file->path, error.message);
    hop_output_discard(file);
}

bool hop_captures_save(hop_captures *captures, const json_t *result, hop_time end, hop_error *error)
{
    hop_annotations_stop_at(&captures->annotations, end);
    if (captures->bursts)
        hop_burst_log_finish(captures->bursts, end);
    finish_samples(captures);
    finish_topology(captures, result, end);
    for (file_kind kind = 0; kind < FILE_KINDS; kind++) {
        hop_error failure;
        if (!captures->files[kind].stream || hop_output_commit(&captures->files[kind], &failure))
            continue;
        hop_fail(note_failure(captures), failure.kind, "%s", failure.message);
        if (kind == SAMPLES)
            abandon_samples(captures);
    }
    return !captures->failed ||
           hop_fail(error, captures->error.kind, "%s", captures->error.message);
}
