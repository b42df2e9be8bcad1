/* A node's `tun` section: the interface by which ordinary IP programs use the network. */
#include <string.h>

#include "lab/flowgraph/sections.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

static bool read_name(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      const char **name, size_t longest)
{
    const char *text = value->text;
    size_t length = strlen(text);
    if (value->kind != HOP_VALUE_SCALAR || !length || length > longest ||
        text[strspn(text, NAME_CHARACTERS)])
        return hop_setting_refuse(reading, setting, value, NULL);
    if (text[0] == '.' || text[0] == '-')
        return hop_setting_refuse(reading, setting, value, "begin it with a letter or a digit");
    *name = hop_pool_print(&reading->flowgraph->pool, reading->error, "%s", text);
    return *name != NULL;
}

static bool read_interface(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                           void *field)
{
    return read_name(reading, setting, value, field, 15);
}

static bool read_netns(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    return read_name(reading, setting, value, field, 255);
}

static bool read_address(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                         hop_ip_prefix *prefix)
{
    if (value->kind != HOP_VALUE_SCALAR || !hop_ip_prefix_parse(value->text, prefix))
        return hop_setting_refuse(reading, setting, value, NULL);
    return (hop_ip_is_unicast(&prefix->address) &&
            !hop_ip_is_broadcast_of(&prefix->address, prefix)) ||
           hop_setting_refuse(reading, setting, value, "that address cannot name one host");
}

static bool read_addresses(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                           void *field)
{
    bool is_list = value->kind == HOP_VALUE_LIST && value->count > 0;
    hop_ip_prefix *items =
        is_list
            ? hop_setting_take_list(reading, setting, value, HOP_TUN_ADDRESSES_MAX, sizeof *items)
            : hop_pool_take(&reading->flowgraph->pool, 1, sizeof *items, reading->error);
    if (!items)
        return false;
    *(hop_ip_prefixes *)field = (hop_ip_prefixes){items, is_list ? value->count : 1};
    if (!is_list)
        return read_address(reading, setting, value, items);
    for (const hop_value *item = value->first; item; item = item->next)
        if (!read_address(reading, setting, item, items++))
            return false;
    return true;
}

static const hop_setting_type interface_type = {
    read_interface, "a name of up to 15 letters, digits, dots, hyphens and underscores", NULL};
static const hop_setting_type netns_type = {
    read_netns, "a name of up to 255 letters, digits, dots, hyphens and underscores", NULL};
static const hop_setting_type addresses_type = {
    read_addresses,
    "an address with its prefix length, such as 10.77.0.4/24 or fd77::4/64, or a list of them",
    NULL};

static const hop_setting settings[] = {
    {"name", &interface_type, HOP_FIELD(hop_tun_config, name), .preset = "hop0",
     .help = "The interface's name."},
    {"address", &addresses_type, HOP_FIELD(hop_tun_config, addresses),
     .help = "Its addresses. The host sends it the traffic for their subnets."},
    {"netns", &netns_type, HOP_FIELD(hop_tun_config, netns), .if_absent = "the process's own",
     .help = "Its network namespace. One that is absent is made, and removed at the end."},
    {0},
};

const hop_section hop_section_tun = {settings, NULL};
