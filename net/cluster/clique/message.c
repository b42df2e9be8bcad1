#include "net/cluster/clique/message.h"

static size_t start_of(const hop_clique_report *report, size_t index)
{
    return index ? report->ends[index - 1] : 0;
}

hop_members hop_clique_report_cluster(const hop_clique_report *report, size_t index)
{
    size_t start = start_of(report, index);
    return (hop_members){report->members + start, report->ends[index] - start};
}

void hop_clique_report_add(hop_clique_report *report, hop_set cluster, const hop_node_id *ids)
{
    size_t end = start_of(report, report->count);
    HOP_SET_FOREACH(cluster, place)
        report->members[end++] = ids[place];
    report->ends[report->count++] = (uint16_t)end;
}

bool hop_clique_report_vetoes(const hop_clique_report *report, uint32_t name)
{
    for (size_t i = 0; i < report->veto_count; i++)
        if (report->vetoes[i] == name)
            return true;
    return false;
}

void hop_clique_heading_encode(hop_writer *writer, hop_clique_heading heading)
{
    hop_write_u8(writer, heading.rank);
    hop_write_u16(writer, heading.version);
}

hop_clique_heading hop_clique_heading_decode(hop_reader *reader)
{
    hop_clique_heading heading = {.rank = hop_read_u8(reader)};
    heading.version = hop_read_u16(reader);
    return heading;
}

void hop_clique_report_encode(hop_writer *writer, const hop_clique_report *report)
{
    hop_write_u8(writer, HOP_MESSAGE_CLIQUE_REPORT);
    hop_clique_heading_encode(writer, report->heading);
    hop_write_u8(writer, report->count);
    for (size_t i = 0; i < report->count; i++)
        hop_write_members(writer, hop_clique_report_cluster(report, i));
    hop_write_u8(writer, report->veto_count);
    for (size_t i = 0; i < report->veto_count; i++)
        hop_write_u32(writer, report->vetoes[i]);
}

bool hop_clique_report_decode(hop_bytes bytes, hop_clique_report *report)
{
    hop_reader reader = hop_reader_on(bytes);
    bool is_report = hop_read_u8(&reader) == HOP_MESSAGE_CLIQUE_REPORT;
    report->heading = hop_clique_heading_decode(&reader);
    report->count = hop_read_below(&reader, HOP_NEIGHBOURS_MAX + 1);
    for (size_t i = 0, end = 0; i < report->count; i++) {
        end += hop_read_members(&reader, report->members + end, HOP_REPORT_MEMBERS_MAX - end).count;
        report->ends[i] = (uint16_t)end;
    }
    report->veto_count = hop_read_below(&reader, HOP_CLIQUE_VETOES_MAX + 1);
    for (size_t i = 0; i < report->veto_count; i++)
        report->vetoes[i] = hop_read_u32(&reader);
    return is_report && hop_reader_done(&reader);
}
