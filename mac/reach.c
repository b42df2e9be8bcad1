/* Faint links are slow, and would swell a crowd, so they are made only where there is no other. */
#include "mac/reach.h"

enum {
    SCOUTING_FRAMES = 30, /* between hellos in BPSK, to a node that may be there */
    SCOUTING_NEIGHBOURS_MAX = 12,
    BROADCAST_MARGIN_DB = 4, /* nobody repeats a broadcast, and an idle link's report is old */
    SOUND_QUALITY = 2,       /* 3 dB */
};

/* Until a neighbour reports, the best guess is that the link is symmetric. */
static float reported_snr_db(const hop_neighbour *neighbour)
{
    return neighbour->hears_us ? neighbour->rate.snr_db : neighbour->in.snr_db;
}

static bool is_faint(const hop_mac *mac, const hop_neighbour *neighbour)
{
    return hop_rate_is_marginal(&mac->config, reported_snr_db(neighbour));
}

static hop_mode fastest_for(const hop_mac *mac, float snr_db)
{
    const hop_mac_config *config = &mac->config;
    hop_mode mode = config->adapt && !config->mode_is_fixed ? HOP_MODE_8PSK_5_6 : HOP_MODE_QPSK_1_2;
    while (mode > HOP_MODE_QPSK_1_2 &&
           snr_db < config->plan.needed_snr_db[mode] + BROADCAST_MARGIN_DB)
        mode--;
    return mode;
}

static bool has_sound_link(const hop_neighbour *relay, hop_node_id node)
{
    for (const hop_hello_link *link = relay->links; link < relay->links + relay->link_count; link++)
        if (link->node == node)
            return link->two_way && link->heard.quality >= SOUND_QUALITY;
    return false;
}

static bool has_way_round(const hop_mac *mac, hop_node_id node)
{
    for (unsigned i = 0; i < mac->neighbours.count; i++) {
        const hop_neighbour *relay = mac->neighbours.entries[i];
        if (hop_neighbour_is_up(relay) && !is_faint(mac, relay) && has_sound_link(relay, node))
            return true;
    }
    return false;
}

void hop_reach_survey(hop_mac *mac)
{
    hop_reach *reach = &mac->reach;
    reach->has_faint_link = false;
    float least_snr_db = mac->neighbours.count ? INFINITY : 0;
    for (unsigned i = 0; i < mac->neighbours.count && !reach->has_faint_link; i++) {
        const hop_neighbour *neighbour = mac->neighbours.entries[i];
        least_snr_db = fminf(least_snr_db, reported_snr_db(neighbour));
        bool faint = is_faint(mac, neighbour);
        bool deaf = !neighbour->hears_us &&
                    mac->now > neighbour->met_at + hop_mac_frames(mac, SCOUTING_FRAMES);
        if ((faint || deaf) && !has_way_round(mac, neighbour->id)) {
            reach->has_faint_link = faint;
            reach->suspects_stranger |= deaf;
        }
    }
    reach->common_mode = fastest_for(mac, least_snr_db);
}

hop_mode hop_reach_packet_mode(const hop_mac *mac)
{
    hop_mode robust = hop_reach_broadcast_mode(mac);
    return robust == HOP_MODE_QPSK_1_2 && mac->reach.common_mode > robust ? mac->reach.common_mode
                                                                          : robust;
}

hop_mode hop_reach_broadcast_mode(const hop_mac *mac)
{
    const hop_mac_config *config = &mac->config;
    bool slow =
        config->mode_is_fixed ? config->fixed_mode == HOP_MODE_BPSK_1_2 : mac->reach.has_faint_link;
    return slow ? HOP_MODE_BPSK_1_2 : HOP_MODE_QPSK_1_2;
}

hop_mode hop_reach_hello_mode(const hop_mac *mac)
{
    bool scouts = mac->config.adapt && mac->reach.suspects_stranger &&
                  mac->now >= mac->reach.scouts_at &&
                  mac->neighbours.count <= SCOUTING_NEIGHBOURS_MAX;
    return scouts ? HOP_MODE_BPSK_1_2 : hop_reach_broadcast_mode(mac);
}

void hop_reach_on_damaged(hop_mac *mac, const hop_reception *reception)
{
    mac->reach.suspects_stranger |= hop_rate_is_marginal(&mac->config, reception->snr_db);
}

void hop_reach_on_hello_sent(hop_mac *mac, hop_mode mode)
{
    if (mode != HOP_MODE_BPSK_1_2)
        return;
    mac->reach.suspects_stranger = false;
    mac->reach.scouts_at = mac->now + hop_mac_frames(mac, SCOUTING_FRAMES);
}

bool hop_reach_is_worth_a_link(const hop_mac *mac, hop_node_id sender,
                               const hop_reception *reception)
{
    if (reception->mode != HOP_MODE_BPSK_1_2 ||
        !hop_rate_is_marginal(&mac->config, reception->snr_db))
        return true;
    return reception->snr_db >= mac->config.plan.needed_snr_db[HOP_MODE_BPSK_1_2] &&
           !has_way_round(mac, sender);
}
