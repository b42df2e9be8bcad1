#include "lab/flowgraph/device.h"

#include "hw/soapy/soapy.h"

static const char *keep(hop_reading *reading, const char *text)
{
    return hop_pool_print(&reading->flowgraph->pool, reading->error, "%s", text);
}

static bool read_name(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    if (value->kind != HOP_VALUE_SCALAR || !value->text[0])
        return hop_setting_refuse(reading, setting, value, NULL);
    const char **name = field;
    *name = keep(reading, value->text);
    return *name != NULL;
}

static bool read_line(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    hop_error cause;
    return read_name(reading, setting, value, field) &&
           (hop_soapy_check_line(value->text, &cause) ||
            hop_value_fail(reading->error, value, "%s", cause.message));
}

static bool add_gain(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                     const char *name, hop_gains *gains)
{
    hop_gain *gain = &gains->items[gains->count++];
    hop_setting as_number = *setting;
    as_number.size = sizeof gain->db;
    gain->name = name ? keep(reading, name) : NULL;
    return (!name || gain->name) && hop_type_quantity.read(reading, &as_number, value, &gain->db);
}

static bool read_gains(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    if (value->kind != HOP_VALUE_MAPPING)
        return add_gain(reading, setting, value, NULL, field);
    if (value->count > HOP_GAINS_MAX)
        return hop_value_fail(reading->error, value, "expected at most %d gains", HOP_GAINS_MAX);
    for (const hop_value *item = value->first; item; item = item->next)
        if (!add_gain(reading, setting, item, item->key, field))
            return false;
    return true;
}

const hop_setting_type hop_type_device_line = {read_line, "a SoapySDR device line", NULL};
const hop_setting_type hop_type_device_name = {read_name, "a name that the driver knows", NULL};
const hop_setting_type hop_type_gains = {read_gains, NULL, ", or a mapping of them by name"};
