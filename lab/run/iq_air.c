/* The air as samples. Each node's share of a block stands alone, so the cores divide the nodes. */
#include <stdlib.h>

#include "lab/node/antenna.h"
#include "lab/node/modem_stage.h"
#include "lab/run/air.h"
#include "lab/run/crew.h"

typedef struct {
    hop_modem_stage *modem;
    bool failed;
    hop_error error;
} station;

typedef struct {
    hop_air air;
    const hop_world *world;
    hop_iq_channel *channel;
    hop_crew *crew;
    hop_span block;
    size_t count;
    station stations[];
} iq_air;

static bool transmit(hop_air *base, const hop_message *burst, hop_error *error)
{
    iq_air *air = (iq_air *)base;
    hop_device_samples samples;
    return hop_modem_stage_modulate(air->stations[burst->node].modem, burst, &samples, error) &&
           hop_antenna_transmit(air->channel, burst->node, samples, error);
}

static void receive_at(void *context, size_t node)
{
    iq_air *air = context;
    station *at = &air->stations[node];
    hop_device_samples received;
    at->failed =
        !hop_antenna_receive(air->channel, air->world, node, air->block, &received, &at->error) ||
        !hop_modem_stage_receive(at->modem, received, &at->error);
}

static bool advance(hop_air *base, hop_span block, hop_error *error)
{
    iq_air *air = (iq_air *)base;
    air->block = block;
    hop_crew_run(air->crew);
    hop_iq_channel_advance(air->channel, block.until);
    for (const station *at = air->stations; at < air->stations + air->count; at++)
        if (at->failed)
            return hop_fail(error, at->error.kind, "%s", at->error.message);
    return true;
}

static void destroy(hop_air *base)
{
    iq_air *air = (iq_air *)base;
    hop_crew_destroy(air->crew);
    for (size_t node = 0; node < air->count; node++)
        hop_modem_stage_destroy(air->stations[node].modem);
    if (air->channel)
        hop_iq_channel_destroy(air->channel);
    free(air);
}

static bool equip(iq_air *air, const hop_scenario *scenario, hop_message_sink receptions,
                  hop_error *error)
{
    air->channel = hop_iq_channel_create(scenario->flowgraph, scenario->world, error);
    if (!air->channel)
        return false;
    for (size_t node = 0; node < air->count; node++) {
        air->stations[node].modem = hop_modem_stage_create(scenario, node, receptions, error);
        if (!air->stations[node].modem)
            return false;
    }
    air->crew = hop_crew_create(receive_at, air, air->count);
    return air->crew || hop_fail_memory(error);
}

hop_air *hop_iq_air_create(const hop_scenario *scenario, hop_message_sink receptions,
                           hop_error *error)
{
    size_t count = scenario->flowgraph->node_count;
    iq_air *air = calloc(1, sizeof *air + count * sizeof *air->stations);
    if (!air) {
        hop_fail_memory(error);
        return NULL;
    }
    air->air = (hop_air){transmit, advance, destroy};
    air->world = scenario->world;
    air->count = count;
    if (equip(air, scenario, receptions, error))
        return &air->air;
    destroy(&air->air);
    return NULL;
}
