#include "net/cluster/hierarchy/atlas.h"

#include <stdlib.h>

#include "core/random.h"

void hop_atlas_clear(hop_atlas *atlas)
{
    for (size_t i = 0; i < atlas->count; i++)
        free(atlas->sheets[i]);
    *atlas = (hop_atlas){0};
}

static int key_of(const hop_sheet *sheet)
{
    return sheet->advert.state.level << 16 | sheet->advert.state.cluster;
}

static size_t place_of(const hop_atlas *atlas, int level, hop_cluster_id cluster)
{
    size_t low = 0, high = atlas->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (key_of(atlas->sheets[middle]) < (level << 16 | cluster))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

hop_sheet *hop_atlas_find(const hop_atlas *atlas, int level, hop_cluster_id cluster)
{
    size_t place = place_of(atlas, level, cluster);
    bool found = place < atlas->count && key_of(atlas->sheets[place]) == (level << 16 | cluster);
    return found ? atlas->sheets[place] : NULL;
}

hop_sheet *hop_atlas_put(hop_atlas *atlas, const hop_advert *advert, hop_time now)
{
    const hop_cluster_state *state = &advert->state;
    hop_sheet *sheet = hop_atlas_find(atlas, state->level, state->cluster);
    if (!sheet) {
        if (atlas->count == HOP_ADVERTS_MAX || !(sheet = calloc(1, sizeof *sheet)))
            return NULL;
        size_t place = place_of(atlas, state->level, state->cluster);
        for (size_t i = atlas->count++; i > place; i--)
            atlas->sheets[i] = atlas->sheets[i - 1];
        atlas->sheets[place] = sheet;
    }
    sheet->advert = *advert;
    sheet->heard = sheet->trusted = now;
    sheet->relay = (hop_relay){.due = HOP_NEVER};
    return sheet;
}

void hop_atlas_expire(hop_atlas *atlas, hop_time then)
{
    size_t kept = 0;
    for (size_t i = 0; i < atlas->count; i++) {
        if (atlas->sheets[i]->believed || atlas->sheets[i]->trusted > then)
            atlas->sheets[kept++] = atlas->sheets[i];
        else
            free(atlas->sheets[i]);
    }
    atlas->count = kept;
}

static bool names(const hop_cluster_state *state, hop_cluster_id sibling)
{
    for (size_t i = 0; i < state->gateway_count; i++)
        if (state->gateways[i].peer_level == state->level && state->gateways[i].peer == sibling)
            return true;
    return false;
}

bool hop_clusters_adjoin(const hop_cluster_state *a, const hop_cluster_state *b)
{
    return names(a, b->cluster) && names(b, a->cluster);
}

static void believe_level(hop_atlas *atlas, const hop_address *address, int level)
{
    hop_sheet *found[HOP_CHILDREN_MAX] = {hop_atlas_find(atlas, level, address->at[level])};
    hop_cluster_id parent = hop_parent_in(address, level);
    if (!found[0])
        return;
    found[0]->believed = true;
    for (size_t next = 0, count = 1; next < count && parent != HOP_NO_CLUSTER; next++) {
        const hop_cluster_state *near = &found[next]->advert.state;
        for (size_t i = 0; i < near->gateway_count && count < HOP_CHILDREN_MAX; i++) {
            const hop_gateway *gateway = &near->gateways[i];
            hop_sheet *far =
                gateway->peer_level == level ? hop_atlas_find(atlas, level, gateway->peer) : NULL;
            if (far && !far->believed && far->advert.parent == parent &&
                names(&far->advert.state, near->cluster)) {
                far->believed = true;
                found[count++] = far;
            }
        }
    }
}

static void note_roster(hop_atlas *atlas, hop_time now)
{
    hop_siblings switches = hop_atlas_level(atlas, 0);
    uint64_t roster = 0;
    for (size_t i = 0; i < switches.count; i++)
        roster = hop_hash(roster, switches.states[i]->cluster);
    if (roster != atlas->roster)
        atlas->regrouped = now;
    atlas->roster = roster;
}

void hop_atlas_survey(hop_atlas *atlas, const hop_address *address, hop_time now)
{
    for (size_t i = 0; i < atlas->count; i++) {
        if (atlas->sheets[i]->believed)
            atlas->sheets[i]->trusted = now;
        atlas->sheets[i]->believed = false;
    }
    size_t next = 0, count = 0;
    for (int level = 0; level <= HOP_TOP_MAX; level++) {
        if (address->top && level <= address->top)
            believe_level(atlas, address, level);
        uint64_t digest = 0;
        for (; next < atlas->count && atlas->sheets[next]->advert.state.level == level; next++) {
            const hop_advert *advert = &atlas->sheets[next]->advert;
            if (!atlas->sheets[next]->believed)
                continue;
            atlas->believed[count++] = &advert->state;
            digest = hop_hash(digest, (uint64_t)advert->state.cluster << 16 | advert->serial);
            digest = hop_hash(digest, advert->state.leader);
        }
        if (digest != atlas->digests[level])
            atlas->changed[level] = now;
        atlas->digests[level] = digest;
        atlas->starts[level + 1] = count;
    }
    note_roster(atlas, now);
}

hop_siblings hop_atlas_level(const hop_atlas *atlas, int level)
{
    return (hop_siblings){atlas->starts[level + 1] - atlas->starts[level],
                          atlas->believed + atlas->starts[level]};
}
