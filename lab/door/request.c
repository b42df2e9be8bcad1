#include "lab/door/request.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#define HEADER_BYTES_MAX 1024

bool hop_app_refuse(hop_app_reading *reading, const char *code, const char *format, ...)
{
    if (reading->code)
        return false;
    reading->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reading->reason, sizeof reading->reason, format, arguments);
    va_end(arguments);
    /* It may quote the app's own text, cut in the middle of a character. */
    for (char *letter = reading->reason; *letter; letter++)
        if ((unsigned char)*letter > '~')
            *letter = '?';
    return false;
}

const char *hop_app_read_type(hop_app_reading *reading, hop_bytes header)
{
    if (header.size <= HEADER_BYTES_MAX)
        reading->header = json_loadb((const char *)header.data, header.size, 0, NULL);
    const char *type = json_string_value(json_object_get(reading->header, "type"));
    if (!json_is_object(reading->header))
        hop_app_refuse(reading, "bad_request",
                       "the first frame must be a JSON object of at most %d bytes",
                       HEADER_BYTES_MAX);
    else if (json_number_value(json_object_get(reading->header, "version")) != HOP_APP_VERSION)
        hop_app_refuse(reading, "bad_version", "this node speaks only \"version\": %d",
                       HOP_APP_VERSION);
    else if (!type)
        hop_app_refuse(reading, "bad_request", "\"type\" must name a request");
    return reading->code ? NULL : type;
}

static bool is_among(const char *key, const char *const *keys)
{
    while (*keys && strcmp(key, *keys) != 0)
        keys++;
    return *keys != NULL;
}

bool hop_app_read_only(hop_app_reading *reading, const char *const *keys)
{
    static const char *const common[] = {"version", "type", "id", NULL};
    const char *key;
    json_t *value;
    json_object_foreach(reading->header, key, value) {
        if (!is_among(key, common) && !is_among(key, keys))
            return hop_app_refuse(reading, "bad_request", "this request has no key \"%.40s\"", key);
    }
    return true;
}

static bool is_within(const json_t *value, double least, double most)
{
    double number = json_number_value(value);
    return json_is_number(value) && number >= least && number <= most;
}

/* Some languages write every number with a fraction, so 2.0 is whole. */
uint16_t hop_app_read_whole(hop_app_reading *reading, const char *key, int least, int most)
{
    const json_t *value = json_object_get(reading->header, key);
    double number = json_number_value(value);
    if (is_within(value, least, most) && number == floor(number))
        return (uint16_t)number;
    hop_app_refuse(reading, "bad_request", "\"%s\" must be a whole number from %d to %d", key,
                   least, most);
    return 0;
}

double hop_app_read_number(hop_app_reading *reading, const char *key, double least, double most)
{
    const json_t *value = json_object_get(reading->header, key);
    if (!is_within(value, least, most))
        hop_app_refuse(reading, "bad_request", "\"%s\" must be a number from %g to %g", key, least,
                       most);
    return reading->code ? 0 : json_number_value(value);
}

bool hop_app_read_flag(hop_app_reading *reading, const char *key)
{
    json_t *value = json_object_get(reading->header, key);
    if (!json_is_boolean(value))
        hop_app_refuse(reading, "bad_request", "\"%s\" must be true or false", key);
    return json_is_true(value);
}

size_t hop_app_read_choice(hop_app_reading *reading, const char *key, const char *(*name)(size_t),
                           const char *expected)
{
    const char *word = json_string_value(json_object_get(reading->header, key));
    for (size_t i = 0; word && name(i); i++)
        if (strcmp(word, name(i)) == 0)
            return i;
    hop_app_refuse(reading, "bad_request", "\"%s\" must be %s", key, expected);
    return 0;
}
