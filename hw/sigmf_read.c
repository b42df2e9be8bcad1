/* Takes from SigMF metadata of any version what is needed to read the samples, and no more. */
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "hw/sigmf.h"

#define LARGEST 0x1p53

/* Leaves the value as it is when the key is absent or null. Some tools quote their numbers. */
static bool read_number(const json_t *object, const char *key, double low, double high,
                        double *value, hop_error *error)
{
    const json_t *member = json_object_get(object, key);
    if (!member || json_is_null(member))
        return true;
    char *rest = NULL;
    const char *text = json_string_value(member);
    *value = text ? strtod(text, &rest) : json_number_value(member);
    bool numeric = text ? rest != text && !*rest : json_is_number(member);
    return (numeric && *value >= low && *value <= high) ||
           hop_fail(error, HOP_BAD_INPUT, "%s must be a number from %g to %g", key, low, high);
}

static bool read_count(const json_t *object, const char *key, double low, double high,
                       uint64_t *count, hop_error *error)
{
    double value = low;
    if (!read_number(object, key, low, high, &value, error))
        return false;
    *count = (uint64_t)value;
    return value == floor(value) || hop_fail(error, HOP_BAD_INPUT, "%s must be whole", key);
}

static bool read_datatype(const json_t *global, hop_iq_format *format, hop_error *error)
{
    const char *name = json_string_value(json_object_get(global, "core:datatype"));
    if (!name)
        return hop_fail(error, HOP_BAD_INPUT,
                        "\"global\" has no core:datatype; add one, such as \"cf32_le\"");
    if (hop_iq_format_from_name(name, format))
        return true;
    if (name[0] == 'r')
        return hop_fail(error, HOP_BAD_INPUT,
                        "the samples are real-valued (%.20s); the modem needs a recording of "
                        "complex (I/Q) samples",
                        name);
    return hop_fail(error, HOP_BAD_INPUT,
                    "core:datatype \"%.20s\" is unknown; it should be like cf32_le or ci8", name);
}

static bool read_dataset(const json_t *global, hop_sigmf *meta, hop_error *error)
{
    const char *name = json_string_value(json_object_get(global, "core:dataset"));
    if (!name)
        return true;
    /* The standard keeps the file beside its metadata, so a folder is the recorder's own. */
    for (const char *at = name; *at; at++)
        if (*at == '/' || *at == '\\')
            name = at + 1;
    return (size_t)snprintf(meta->dataset, sizeof meta->dataset, "%s", name) <
               sizeof meta->dataset ||
           hop_fail(error, HOP_BAD_INPUT, "core:dataset is too long for a file's name");
}

static bool read_headers(const json_t *captures, hop_iq_layout *layout, hop_error *error)
{
    layout->headers = calloc(json_array_size(captures) + 1, sizeof *layout->headers);
    if (!layout->headers)
        return hop_fail_memory(error);
    for (size_t i = 0; i < json_array_size(captures); i++) {
        const json_t *capture = json_array_get(captures, i);
        hop_iq_header *header = &layout->headers[layout->header_count];
        if (!read_count(capture, "core:header_bytes", 0, LARGEST, &header->bytes, error))
            return false;
        if (!header->bytes)
            continue;
        if (!read_count(capture, "core:sample_start", 0, LARGEST, &header->sample, error))
            return false;
        if (layout->header_count++ && header->sample < header[-1].sample)
            return hop_fail(error, HOP_BAD_INPUT, "sort the captures by core:sample_start");
    }
    return true;
}

static bool read_root(const json_t *root, hop_sigmf *meta, hop_error *error)
{
    const json_t *global = json_object_get(root, "global");
    hop_iq_layout *layout = &meta->layout;
    uint64_t channels = 1;
    bool read =
        read_datatype(global, &layout->format, error) && read_dataset(global, meta, error) &&
        read_number(global, "core:sample_rate", 0, LARGEST, &meta->rate_hz, error) &&
        read_number(global, "softhop:symbol_rate", 0, LARGEST, &meta->symbol_rate_hz, error) &&
        read_number(global, "softhop:offset", -LARGEST, LARGEST, &meta->offset_hz, error) &&
        read_count(global, "core:num_channels", 1, HOP_IQ_CHANNELS_MAX, &channels, error) &&
        read_count(global, "core:trailing_bytes", 0, LARGEST, &layout->trailing_bytes, error) &&
        read_headers(json_object_get(root, "captures"), layout, error);
    layout->channels = (size_t)channels;
    return read;
}

bool hop_sigmf_parse(const char *text, hop_sigmf *meta, hop_error *error)
{
    *meta = (hop_sigmf){0};
    json_error_t fault;
    json_t *root = json_loads(text, JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &fault);
    if (!root)
        return hop_fail(error, HOP_BAD_INPUT, "line %d is not valid JSON: %s", fault.line,
                        fault.text);
    bool read = read_root(root, meta, error);
    json_decref(root);
    return read;
}

void hop_sigmf_free(hop_sigmf *meta)
{
    free(meta->layout.headers);
    *meta = (hop_sigmf){0};
}
