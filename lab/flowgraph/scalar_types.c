/* The types of setting that take a single value. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/numeric.h"
#include "lab/flowgraph/setting.h"
#include "lab/text/nearest.h"

#define EXACT_WHOLE_MAX 0x1p53

static bool read_flag(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off",
                                        "on",    "n",    "y",  "0",   "1"};
    for (size_t i = 0; i < HOP_COUNT(words); i++) {
        if (strcasecmp(value->text, words[i]) == 0) {
            *(bool *)field = i % 2;
            return true;
        }
    }
    return hop_setting_refuse(reading, setting, value, NULL);
}

static bool read_number(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                        double *number)
{
    hop_error cause;
    if (value->kind != HOP_VALUE_SCALAR)
        return hop_setting_refuse(reading, setting, value, NULL);
    if (!hop_quantity_parse(value->text, setting->unit, number, &cause))
        return hop_setting_refuse(reading, setting, value, cause.message);
    if (*number < setting->low || *number > setting->high)
        return hop_setting_refuse(reading, setting, value, NULL);
    return true;
}

static bool read_quantity(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                          void *field)
{
    double number = 0;
    if (!read_number(reading, setting, value, &number))
        return false;
    if (setting->size == sizeof(float))
        *(float *)field = (float)number;
    else
        *(double *)field = number;
    return true;
}

static void store_unsigned(void *field, size_t size, uint64_t number)
{
    if (size == sizeof(uint8_t))
        *(uint8_t *)field = (uint8_t)number;
    else if (size == sizeof(uint16_t))
        *(uint16_t *)field = (uint16_t)number;
    else if (size == sizeof(uint32_t))
        *(uint32_t *)field = (uint32_t)number;
    else
        *(uint64_t *)field = number;
}

static bool read_whole(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    double number = 0;
    if (!read_number(reading, setting, value, &number))
        return false;
    if (number != floor(number))
        return hop_setting_refuse(reading, setting, value, "it cannot have a fraction");
    if (number < EXACT_WHOLE_MAX) {
        store_unsigned(field, setting->size, (uint64_t)number);
        return true;
    }
    /* A double has rounded it, so go back to the digits. */
    char *end;
    errno = 0;
    long long exact = strtoll(value->text, &end, 10);
    if (errno || *end)
        return hop_setting_refuse(reading, setting, value,
                                  "write it in digits alone, up to 9223372036854775807");
    store_unsigned(field, setting->size, (uint64_t)exact);
    return true;
}

static bool read_time(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    double seconds = 0;
    if (!read_number(reading, setting, value, &seconds))
        return false;
    *(hop_time *)field = hop_from_seconds(seconds);
    return true;
}

static bool read_end_time(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                          void *field)
{
    *(hop_time *)field = HOP_NEVER;
    return strcasecmp(value->text, "never") == 0 || read_time(reading, setting, value, field);
}

static bool find_choice(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                        size_t *index)
{
    hop_nearest nearest = {.typed = value->text};
    for (*index = 0; setting->choice(*index); ++*index) {
        if (strcasecmp(value->text, setting->choice(*index)) == 0)
            return true;
        hop_nearest_offer(&nearest, setting->choice(*index));
    }
    hop_phrase remark;
    snprintf(remark.text, sizeof remark.text, "did you mean \"%s\"?",
             nearest.best ? nearest.best : "");
    return hop_setting_refuse(reading, setting, value, nearest.best ? remark.text : NULL);
}

static bool read_name(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    size_t index;
    if (!find_choice(reading, setting, value, &index))
        return false;
    *(const char **)field = setting->choice(index);
    return true;
}

static bool read_choice(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                        void *field)
{
    size_t index;
    if (!find_choice(reading, setting, value, &index))
        return false;
    store_unsigned(field, setting->size, index);
    return true;
}

/* A path is relative to the flowgraph. One from --set may also be as the shell completed it. */
static const char *locate(hop_reading *reading, const hop_value *value)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    const char *slash = strrchr(flowgraph->path, '/');
    int folder = slash && value->text[0] != '/' ? (int)(slash + 1 - flowgraph->path) : 0;
    const char *path = hop_pool_print(&flowgraph->pool, reading->error, "%.*s%s", folder,
                                      flowgraph->path, value->text);
    if (path && !value->place.line && access(path, F_OK) != 0 && access(value->text, F_OK) == 0)
        return path + folder;
    return path;
}

static bool read_path(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    if (!value->text[0])
        return hop_setting_refuse(reading, setting, value, NULL);
    return (*(const char **)field = locate(reading, value)) != NULL;
}

static bool read_file(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    if (!read_path(reading, setting, value, field))
        return false;
    const char *path = *(const char **)field;
    struct stat status;
    int fault = stat(path, &status) != 0 || access(path, R_OK) != 0 ? errno
                : S_ISDIR(status.st_mode)                           ? EISDIR
                                                                    : 0;
    if (fault)
        return hop_value_fail(reading->error, value,
                              "cannot read %.400s: %s (paths are relative to the flowgraph)", path,
                              strerror(fault));
    hop_flowgraph *flowgraph = reading->flowgraph;
    hop_input *input = hop_pool_take(&flowgraph->pool, 1, sizeof *input, reading->error);
    if (!input)
        return false;
    *input = (hop_input){path, flowgraph->inputs};
    flowgraph->inputs = input;
    return true;
}

const hop_setting_type hop_type_flag = {read_flag, "true or false", NULL};
const hop_setting_type hop_type_whole = {read_whole, "a whole number", NULL};
const hop_setting_type hop_type_quantity = {read_quantity, NULL, NULL};
const hop_setting_type hop_type_time = {read_time, NULL, NULL};
const hop_setting_type hop_type_end_time = {read_end_time, NULL, ", or never"};
const hop_setting_type hop_type_name = {read_name, "", NULL};
const hop_setting_type hop_type_choice = {read_choice, "", NULL};
const hop_setting_type hop_type_kept_file = {read_path, "a file's path", NULL};
const hop_setting_type hop_type_file = {read_file, "a file's path", NULL};
