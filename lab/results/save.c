/* Writes a finished collector's files, each of them whole or not at all. */
#include <errno.h>

#include "lab/output_file.h"
#include "lab/report/report.h"
#include "lab/results/collection.h"

bool hop_collector_print_json(const hop_collector *collector, FILE *out, hop_error *error)
{
    return hop_json_print(collector->result, out, error);
}

static bool open_in(hop_output_file *file, const char *folder, const char *name, hop_error *error)
{
    char path[PATH_MAX];
    if ((size_t)snprintf(path, sizeof path, "%s/%s", folder, name) >= sizeof path)
        return hop_fail(error, HOP_FAILED, "the output folder's name is too long; shorten it");
    return hop_output_open(file, path, error);
}

static bool keep_if(bool written, hop_output_file *file, hop_error *error)
{
    if (written)
        return hop_output_commit(file, error);
    hop_output_discard(file);
    return hop_fail_in(error, "%s", file->path);
}

static bool save_result(const hop_collector *collector, const char *folder, hop_error *error)
{
    hop_output_file file = {0};
    return open_in(&file, folder, "result.json", error) &&
           keep_if(hop_collector_print_json(collector, file.stream, error), &file, error);
}

static bool save_audio(const hop_recording *recording, size_t flow, const char *folder,
                       hop_error *error)
{
    char name[48];
    snprintf(name, sizeof name, "flow-%zu-received.wav", flow);
    hop_output_file file = {0};
    return open_in(&file, folder, name, error) &&
           keep_if(hop_audio_write_wav(hop_recording_received(recording), file.stream, error),
                   &file, error);
}

static bool save_file(const hop_transfer *transfer, const char *folder, hop_error *error)
{
    hop_output_file file = {0};
    if (!open_in(&file, folder, hop_transfer_file_name(transfer).text, error))
        return false;
    hop_bytes received = hop_transfer_received(transfer);
    bool written = fwrite(received.data, 1, received.size, file.stream) == received.size ||
                   hop_fail(error, HOP_FAILED, "cannot write it: %s", strerror(errno));
    return keep_if(written, &file, error);
}

static bool save_report(const hop_collector *collector, const char *folder, hop_error *error)
{
    json_t *data = hop_report_data_json(collector);
    if (!data)
        return hop_fail_memory(error);
    hop_output_file file = {0};
    bool saved = open_in(&file, folder, "report.html", error) &&
                 keep_if(hop_report_write(data, file.stream, error), &file, error);
    json_decref(data);
    return saved;
}

bool hop_collector_save(const hop_collector *collector, const char *folder, hop_error *error)
{
    if (!save_result(collector, folder, error))
        return false;
    if (collector->witness)
        return true;
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count; i++) {
        const hop_collected_flow *flow = &collector->flows[i];
        if ((flow->recording && !save_audio(flow->recording, i, folder, error)) ||
            (flow->transfer && !save_file(flow->transfer, folder, error)))
            return false;
    }
    return save_report(collector, folder, error);
}
