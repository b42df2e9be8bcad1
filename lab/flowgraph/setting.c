/* Reads a mapping by its section's table, and words the errors from the same rows. */
#include "lab/flowgraph/setting.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lab/text/nearest.h"

#define NOT_ASCII "it holds characters outside ASCII, which may only look like the right ones"

__attribute__((format(printf, 2, 3))) static void append(hop_phrase *phrase, const char *format,
                                                         ...)
{
    size_t length = strlen(phrase->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase->text + length, sizeof phrase->text - length, format, arguments);
    va_end(arguments);
}

hop_phrase hop_setting_expects(const hop_setting *setting)
{
    const hop_setting_type *type = setting->type;
    hop_phrase phrase = {""};
    append(&phrase, "%s", type->before ? type->before : hop_unit_noun(setting->unit));
    for (size_t i = 0; setting->choice && setting->choice(i); i++)
        append(&phrase, "%s%s",
               !i                       ? ""
               : setting->choice(i + 1) ? ", "
                                        : " or ",
               setting->choice(i));
    hop_unit low_unit = type == &hop_type_whole ? HOP_UNIT_NONE : setting->unit; /* not "1 bytes" */
    if (setting->low < setting->high)
        append(&phrase, " from %s", hop_quantity_format(setting->low, low_unit).text);
    if (setting->low < setting->high && isfinite(setting->high))
        append(&phrase, " to %s", hop_quantity_format(setting->high, setting->unit).text);
    append(&phrase, "%s", type->after ? type->after : "");
    return phrase;
}

static hop_phrase describe(const hop_value *value)
{
    hop_phrase phrase = {""};
    if (value->kind == HOP_VALUE_LIST)
        append(&phrase, "a list of %zu", value->count);
    else if (value->kind == HOP_VALUE_MAPPING)
        append(&phrase, "a mapping");
    else if (value->kind == HOP_VALUE_BLANK)
        append(&phrase, "nothing");
    else
        append(&phrase, "\"%.80s\"", value->text);
    return phrase;
}

static bool is_ascii(const char *text)
{
    while (*text && (unsigned char)*text < 0x80)
        text++;
    return !*text;
}

bool hop_setting_refuse(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                        const char *remark)
{
    if (!remark && !is_ascii(value->text))
        remark = NOT_ASCII;
    return hop_value_fail(reading->error, value, "expected %s, found %s%s%s",
                          hop_setting_expects(setting).text, describe(value).text,
                          remark ? ": " : "", remark ? remark : "");
}

bool hop_setting_check_tuple(hop_reading *reading, const hop_setting *setting,
                             const hop_value *value, size_t count)
{
    if (value->kind == HOP_VALUE_LIST && value->count == count)
        return true;
    const char *remark = NULL;
    for (const hop_value *item = value->first; item; item = item->next)
        if (item->after_bare_comma && value->count > count)
            remark = "a decimal comma splits a number in two; write it as a point";
    return hop_setting_refuse(reading, setting, value, remark);
}

void *hop_setting_take_list(hop_reading *reading, const hop_setting *setting,
                            const hop_value *value, size_t limit, size_t item_size)
{
    if (value->kind != HOP_VALUE_LIST && value->kind != HOP_VALUE_BLANK)
        hop_setting_refuse(reading, setting, value, "start each item with \"- \"");
    else if (value->count > limit)
        hop_value_fail(reading->error, value, "%zu items are more than the limit of %zu",
                       value->count, limit);
    else
        return hop_pool_take(&reading->flowgraph->pool, value->count, item_size, reading->error);
    return NULL;
}

static hop_phrase list_keys(const hop_section *section)
{
    hop_phrase keys = {""};
    for (const hop_setting *row = section->settings; row->key; row++)
        append(&keys, "%s%s", keys.text[0] ? ", " : "", row->key);
    return keys;
}

static const hop_setting *find_setting(const hop_section *section, const char *key)
{
    for (const hop_setting *row = section->settings; row->key; row++)
        if (strcmp(row->key, key) == 0)
            return row;
    return NULL;
}

static bool fail_unknown_key(hop_reading *reading, const hop_section *section,
                             const hop_value *value)
{
    if (strchr(value->key, ':'))
        return hop_value_fail(reading->error, value, "unknown key; put a space after the colon");
    if (!is_ascii(value->key))
        return hop_value_fail(reading->error, value, "unknown key; " NOT_ASCII);
    hop_nearest nearest = {.typed = value->key};
    for (const hop_setting *row = section->settings; row->key; row++) {
        if (row->section && find_setting(row->section, value->key))
            return hop_value_fail(reading->error, value, "unknown key here; it belongs under %s",
                                  row->key);
        hop_nearest_offer(&nearest, row->key);
    }
    if (nearest.best)
        return hop_value_fail(reading->error, value,
                              "unknown key; did you mean \"%s\"? The keys here are %s",
                              nearest.best, list_keys(section).text);
    return hop_value_fail(reading->error, value, "unknown key; expected one of %s",
                          list_keys(section).text);
}

bool hop_key_is_spare(const char *key)
{
    return strncmp(key, "x-", 2) == 0;
}

bool hop_section_check_keys(hop_reading *reading, const hop_section *section,
                            const hop_value *mapping)
{
    if (mapping->kind != HOP_VALUE_MAPPING && mapping->kind != HOP_VALUE_BLANK)
        return hop_value_fail(reading->error, mapping,
                              "expected a mapping (\"key: value\") of %s, found %s",
                              list_keys(section).text, describe(mapping).text);
    for (const hop_value *value = mapping->first; value; value = value->next) {
        bool spare = !mapping->parent && hop_key_is_spare(value->key);
        if (!spare && !find_setting(section, value->key))
            return fail_unknown_key(reading, section, value);
    }
    return true;
}

bool hop_setting_read(hop_reading *reading, const hop_setting *setting, const hop_value *mapping,
                      void *target)
{
    hop_value preset = {.kind = setting->preset ? HOP_VALUE_SCALAR : HOP_VALUE_BLANK,
                        .place = mapping->place,
                        .key = setting->key,
                        .text = setting->preset ? setting->preset : "",
                        .parent = (hop_value *)mapping};
    const hop_value *value = hop_value_given(mapping, setting->key);
    if (!value && setting->if_absent)
        return true;
    if (!value && !setting->preset && setting->type != &hop_type_section)
        return hop_value_fail(reading->error, &preset, "missing; expected %s",
                              hop_setting_expects(setting).text);
    return setting->type->read(reading, setting, value ? value : &preset,
                               (char *)target + setting->offset);
}

bool hop_section_read(hop_reading *reading, const hop_section *section, const hop_value *mapping,
                      void *target)
{
    if (!hop_section_check_keys(reading, section, mapping))
        return false;
    for (const hop_setting *row = section->settings; row->key; row++)
        if (!hop_setting_read(reading, row, mapping, target))
            return false;
    return !section->finish || section->finish(reading, mapping, target);
}

static bool read_section(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                         void *field)
{
    return hop_section_read(reading, setting->section, value, field);
}

const hop_setting_type hop_type_section = {read_section, "a mapping", NULL};

void *hop_setting_read_list(hop_reading *reading, const hop_setting *setting, const hop_value *list,
                            size_t limit, size_t item_size)
{
    char *items = hop_setting_take_list(reading, setting, list, limit, item_size), *next = items;
    for (const hop_value *item = list->first; items && item; item = item->next, next += item_size)
        if (!hop_section_read(reading, setting->section, item, next))
            return NULL;
    return items;
}
