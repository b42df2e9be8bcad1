/* A node's `apps` section: the one socket that may face other hosts. */
#include <sodium.h>
#include <string.h>

#include "lab/flowgraph/sections.h"

#define CLIENTS_MAX 256

static bool read_address(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                         void *field)
{
    if (strncmp(value->text, "tcp://", strlen("tcp://")) != 0)
        return hop_setting_refuse(reading, setting, value, NULL);
    return (*(const char **)field = hop_pool_print(&reading->flowgraph->pool, reading->error, "%s",
                                                   value->text)) != NULL;
}

static bool read_client(hop_reading *reading, const hop_value *item, uint8_t *key)
{
    size_t size = 0;
    bool sound =
        sodium_hex2bin(key, HOP_KEY_BYTES, item->text, strlen(item->text), NULL, &size, NULL) == 0;
    return (sound && size == HOP_KEY_BYTES) ||
           hop_value_fail(reading->error, item,
                          "expected the 64 hex digits that `softhop keygen --public` prints");
}

static bool read_clients(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                         void *field)
{
    hop_remote_apps *apps = field;
    apps->clients =
        hop_setting_take_list(reading, setting, value, CLIENTS_MAX, sizeof *apps->clients);
    if (!apps->clients)
        return false;
    for (const hop_value *item = value->first; item; item = item->next)
        if (!read_client(reading, item, apps->clients[apps->client_count++]))
            return false;
    return apps->client_count || hop_setting_refuse(reading, setting, value, "none could connect");
}

static const hop_setting_type address_type = {read_address, "tcp://ADDRESS:PORT", NULL};
static const hop_setting_type clients_type = {read_clients, "a list of public keys", NULL};

/* Each node's host has only its own key, so the file is not opened until that node starts. */
static const hop_setting settings[] = {
    {"address", &address_type, HOP_FIELD(hop_remote_apps, address),
     .help = "Where it listens. `*` is every interface."},
    {"key_file", &hop_type_kept_file, HOP_FIELD(hop_remote_apps, key_file),
     .help = "The node's own CURVE key, from `softhop keygen`."},
    {"clients", &clients_type, .help = "The apps that may connect."},
    {0},
};

const hop_section hop_section_remote_apps = {settings, NULL};
