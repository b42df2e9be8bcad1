#include "lab/door/status_table.h"

#include <stdbool.h>
#include <string.h>

#define COLUMN_MIN 6
#define WIDEST_STATE "setting_up"

/* Returns how many characters it wrote. */
static int write_scalar(FILE *out, const json_t *value)
{
    if (json_is_number(value))
        return fprintf(out, "%.15g", json_number_value(value));
    return fprintf(out, "%s", json_is_string(value) ? json_string_value(value) : "-");
}

static int write_cell(FILE *out, const json_t *value)
{
    if (!json_array_size(value))
        return write_scalar(out, value);
    int width = 0;
    for (size_t i = 0; i < json_array_size(value); i++) {
        width += fprintf(out, "%s", i ? " " : "");
        width += write_scalar(out, json_array_get(value, i));
    }
    return width;
}

static void write_row(FILE *out, json_t *row, bool as_heading)
{
    const char *key;
    json_t *value;
    int gap = 0;
    json_object_foreach(row, key, value) {
        fprintf(out, "  %*s", gap > 0 ? gap : 0, "");
        int width = (int)strlen(strcmp(key, "state") == 0 ? WIDEST_STATE : key);
        gap = width > COLUMN_MIN ? width : COLUMN_MIN;
        gap -= as_heading ? fprintf(out, "%s", key) : write_cell(out, value);
    }
    fputc('\n', out);
}

static void write_list(FILE *out, const char *title, const json_t *rows)
{
    fprintf(out, "\n%s:%s\n", title, json_array_size(rows) ? "" : " none");
    if (json_array_size(rows))
        write_row(out, json_array_get(rows, 0), true);
    for (size_t i = 0; i < json_array_size(rows); i++)
        write_row(out, json_array_get(rows, i), false);
}

/* Leaves out those that are zero. */
static void write_counts(FILE *out, const char *title, json_t *counts)
{
    fprintf(out, "\n%s:", title);
    const char *key, *ending = " none\n";
    json_t *count;
    json_object_foreach(counts, key, count) {
        if (!json_integer_value(count))
            continue;
        fprintf(out, "\n  %-22s%10" JSON_INTEGER_FORMAT, key, json_integer_value(count));
        ending = "\n";
    }
    fputs(ending, out);
}

static void write_field(FILE *out, const char *before, const json_t *object, const char *key)
{
    fputs(before, out);
    write_cell(out, json_object_get(object, key));
}

void hop_status_write_table(FILE *out, json_t *status)
{
    const json_t *backbone = json_object_get(status, "backbone");
    const json_t *slots = json_object_get(status, "slots");
    write_field(out, "Node ", status, "node");
    fprintf(out, " at %.1f s%s", json_number_value(json_object_get(status, "time_s")),
            json_is_true(json_object_get(status, "on")) ? "" : ", switched off");
    write_field(out, "\nApps: ", status, "socket");
    const json_t *at = json_object_get(json_object_get(status, "fix"), "position");
    if (at)
        fprintf(out, "\nPosition: %.0f m east, %.0f m north",
                json_number_value(json_array_get(at, 0)), json_number_value(json_array_get(at, 1)));
    write_field(out, "\nBackbone: ", backbone, "colour");
    write_field(out, ", attachment point ", backbone, "attachment");
    const json_t *clusters = json_object_get(status, "clusters");
    fputs(json_array_size(clusters) ? "\nClusters:" : "\nClusters: none", out);
    for (size_t i = 0; i < json_array_size(clusters); i++) {
        fputs(i ? "; " : " ", out);
        write_cell(out, json_array_get(clusters, i));
    }
    write_field(out, "\nHead: ", status, "head");
    write_field(out, "\nAddress: ", status, "address");
    write_field(out, "\nFree slots: ", slots, "free");
    fputc('\n', out);
    write_list(out, "Neighbours", json_object_get(status, "neighbours"));
    write_list(out, "Routes", json_object_get(status, "routes"));
    write_list(out, "Slots held", json_object_get(slots, "held"));
    write_list(out, "Circuits", json_object_get(status, "circuits"));
    write_counts(out, "Drops", json_object_get(status, "drops"));
    write_counts(out, "Counters", json_object_get(status, "counters"));
}
