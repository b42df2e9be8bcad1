/* Writes one table for each section, then the limits. */
#include "lab/flowgraph/reference.h"

#include <string.h>

#include "lab/flowgraph/sections.h"
#include "lab/mobility/gpx.h"
#include "lab/topology/netjson.h"

static void write_row(FILE *out, const hop_setting *row)
{
    fprintf(out, "| `%s` | %s | ", row->key, hop_setting_expects(row).text);
    if (row->preset)
        fprintf(out, "`%s`", row->preset);
    else if (row->if_absent)
        fputs(row->if_absent, out);
    else if (row->type != &hop_type_section)
        fputs("required", out);
    fprintf(out, " | %s |\n", row->help);
}

static bool is_list(const hop_setting *row)
{
    return strncmp(hop_setting_expects(row).text, "a list", strlen("a list")) == 0;
}

static void write_section(FILE *out, const hop_section *section, const char *path)
{
    fputs("| Key | Takes | Default | Meaning |\n|---|---|---|---|\n", out);
    for (const hop_setting *row = section->settings; row->key; row++)
        write_row(out, row);
    for (const hop_setting *row = section->settings; row->key; row++) {
        if (!row->section)
            continue;
        hop_phrase below;
        snprintf(below.text, sizeof below.text, "%s%s%s", path, path[0] ? "." : "", row->key);
        fprintf(out, "\n### %s`%s`\n\n", is_list(row) ? "Each item of " : "", below.text);
        write_section(out, row->section, below.text);
    }
}

void hop_flowgraph_write_reference(FILE *out)
{
    fputs("## Keys\n\n", out);
    write_section(out, &hop_section_top, "");
    fprintf(out,
            "\n## Limits\n\n| What | At most |\n|---|---|\n"
            "| File size | %d MiB |\n"
            "| Levels of nesting | %d |\n"
            "| Values, with every alias written out | %d |\n"
            "| Keys in one mapping | %d |\n"
            "| Nodes | %d |\n"
            "| Flows | %d |\n",
            HOP_FLOWGRAPH_BYTES_MAX >> 20, HOP_FLOWGRAPH_DEPTH_MAX, HOP_FLOWGRAPH_VALUES_MAX,
            HOP_FLOWGRAPH_KEYS_MAX, HOP_FLOWGRAPH_NODES_MAX, HOP_FLOWGRAPH_FLOWS_MAX);
    fprintf(out,
            "| A movement file, unpacked | %d MiB |\n"
            "| Waypoints of all nodes, from a file or a model | %d |\n"
            "| A GPX point's distance from the first | %d km |\n"
            "| A topology file | %d MiB |\n",
            HOP_TRACE_BYTES_MAX >> 20, HOP_TRACE_WAYPOINTS_MAX, HOP_GPX_REACH_KM,
            HOP_TOPOLOGY_BYTES_MAX >> 20);
}
