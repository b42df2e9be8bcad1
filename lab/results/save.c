/* Writes a finished collector's files, each of them whole or not at all. */
#include <errno.h>

#include "lab/output_file.h"
#include "lab/report/report.h"
#include "lab/results/collection.h"

const json_t *hop_collector_result(const hop_collector *collector)
{
    return collector->result;
}

bool hop_collector_print_json(const hop_collector *collector, FILE *out, hop_error *error)
{
    return hop_json_print(collector->result, out, error);
}

static bool save_result(const hop_collector *collector, const char *folder, hop_error *error)
{
    hop_output_file file = {0};
    return hop_output_open_in(&file, folder, "result.json", error) &&
           hop_output_commit_if(hop_collector_print_json(collector, file.stream, error), &file,
                                error);
}

static bool save_audio(const hop_recording *recording, size_t flow, const char *folder,
                       hop_error *error)
{
    char name[48];
    snprintf(name, sizeof name, "flow-%zu-received.wav", flow);
    hop_output_file file = {0};
    return hop_output_open_in(&file, folder, name, error) &&
           hop_output_commit_if(
               hop_audio_write_wav(hop_recording_received(recording), file.stream, error), &file,
               error);
}

static bool save_file(const hop_transfer *transfer, const char *folder, hop_error *error)
{
    hop_output_file file = {0};
    if (!hop_output_open_in(&file, folder, hop_transfer_file_name(transfer).text, error))
        return false;
    hop_bytes received = hop_transfer_received(transfer);
    bool written = fwrite(received.data, 1, received.size, file.stream) == received.size ||
                   hop_fail(error, HOP_FAILED, "cannot write it: %s", strerror(errno));
    return hop_output_commit_if(written, &file, error);
}

static bool save_report(const hop_collector *collector, const char *folder, hop_error *error)
{
    json_t *data = hop_report_data_json(collector);
    if (!data)
        return hop_fail_memory(error);
    hop_output_file file = {0};
    bool saved = hop_output_open_in(&file, folder, "report.html", error) &&
                 hop_output_commit_if(hop_report_write(data, file.stream, error), &file, error);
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

bool hop_collector_save_captures(const hop_collector *collector, hop_error *error)
{
    return !collector->captures ||
           hop_captures_save(collector->captures, collector->result, collector->end, error);
}
