#include "net/cluster/predictive/gateway.h"

#include <stdlib.h>

#include "core/numeric.h"

#define VOLUNTEERS 2.0 /* among a gateway and its neighbours, that answer one hello */

static bool adjoin(hop_zone a, hop_zone b)
{
    return HOP_MAX(abs(a.column - b.column), abs(a.row - b.row)) == 1;
}

static bool is_recent(const hop_zone_news *news, const hop_node *node)
{
    return hop_node_within(node, news->heard, HOP_FRAMES_ZONE_NEWS_LIFE);
}

static bool can_pass(const hop_zone_news *news, const hop_node *node, hop_zone to)
{
    return news->first_hand && adjoin(news->who.zone, to) &&
           hop_node_within(node, news->heard, HOP_FRAMES_ZONE_OVERDUE);
}

void hop_gateway_note(hop_gateway *gateway, const hop_node *node, const hop_zone_head *who,
                      const hop_zone_roster *roster, bool first_hand)
{
    hop_zone_news *news = gateway->news, *oldest = news, *end = news + gateway->count;
    for (; news < end && !hop_zone_equal(news->who.zone, who->zone); news++)
        if (news->heard < oldest->heard)
            oldest = news;
    if (news == end && gateway->count == HOP_COUNT(gateway->news))
        news = oldest;
    gateway->count += news == end;
    *news = (hop_zone_news){*who, *roster, node->now, first_hand};
}

const hop_zone_news *hop_gateway_news_of(const hop_gateway *gateway, const hop_node *node,
                                         hop_zone zone)
{
    for (const hop_zone_news *news = gateway->news; news < gateway->news + gateway->count; news++)
        if (hop_zone_equal(news->who.zone, zone) && is_recent(news, node))
            return news;
    return NULL;
}

const hop_zone_news *hop_gateway_listing(const hop_gateway *gateway, const hop_node *node,
                                         hop_node_id id)
{
    const hop_zone_news *latest = NULL;
    for (const hop_zone_news *news = gateway->news; news < gateway->news + gateway->count; news++)
        if (is_recent(news, node) && (!latest || news->heard > latest->heard) &&
            (news->who.head == id || hop_zone_roster_has(&news->roster, id)))
            latest = news;
    return latest;
}

bool hop_gateway_serves(const hop_gateway *gateway, const hop_node *node, hop_zone zone)
{
    for (size_t i = 0; i < gateway->count; i++)
        if (can_pass(&gateway->news[i], node, zone))
            return true;
    return false;
}

const hop_zone_adjoining *hop_announcement_adjoining(const hop_announcement *announcement,
                                                     hop_zone zone)
{
    for (size_t i = 0; i < announcement->adjoining_count; i++)
        if (hop_zone_equal(announcement->adjoining[i].zone, zone))
            return &announcement->adjoining[i];
    return NULL;
}

void hop_gateway_pass_news(const hop_gateway *gateway, const hop_seats *seats,
                           const hop_seat_in_zone *seat)
{
    hop_node *node = seats->node;
    for (const hop_zone_news *news = gateway->news; news < gateway->news + gateway->count; news++) {
        const hop_zone_adjoining *known = hop_announcement_adjoining(&seat->last, news->who.zone);
        if ((known && !known->stale) || !can_pass(news, node, seat->last.from.zone) ||
            !hop_random_chance(&node->random, VOLUNTEERS / (double)(node->neighbours.count + 1)))
            continue;
        hop_seat_send(seats, seat,
                      &(hop_zone_letter){.type = HOP_ZONE_NEWS,
                                         .leader = hop_seat_leader(seat),
                                         .news = news->who,
                                         .roster = news->roster});
    }
}

void hop_gateway_list(const hop_gateway *gateway, const hop_node *node, hop_announcement *own)
{
    own->adjoining_count = 0;
    for (const hop_zone_news *news = gateway->news; news < gateway->news + gateway->count; news++)
        if (is_recent(news, node) && adjoin(news->who.zone, own->from.zone))
            own->adjoining[own->adjoining_count++] = (hop_zone_adjoining){
                news->who.zone, news->who.head,
                .stale = !hop_node_within(node, news->heard, HOP_FRAMES_ZONE_NEWS)};
}
