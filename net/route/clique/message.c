#include "net/route/clique/message.h"

void hop_news_heading_encode(hop_writer *writer, hop_news_heading heading)
{
    hop_write_u8(writer, HOP_MESSAGE_CLIQUE_NEWS);
    hop_write_u8(writer, heading.serial);
    hop_write_u8(writer, heading.span);
    hop_write_u16(writer, heading.epoch);
}

hop_news_heading hop_news_heading_decode(hop_reader *reader)
{
    hop_news_heading heading = {.serial = hop_read_u8(reader)};
    heading.span = hop_read_u8(reader);
    heading.epoch = hop_read_u16(reader);
    return heading;
}

void hop_news_item_encode(hop_writer *writer, uint16_t epoch, hop_news_item item)
{
    hop_write_u8(writer, (uint8_t)(epoch - item.distance.epoch));
    hop_write_u8(writer, item.distance.cost);
    hop_write_u8(writer, item.distance.hops);
    hop_write_members(writer, item.members);
}

hop_news_item hop_news_item_decode(hop_reader *reader, uint16_t epoch, hop_node_id *room)
{
    hop_news_item item = {.distance.epoch = (uint16_t)(epoch - hop_read_u8(reader))};
    item.distance.cost = hop_read_u8(reader);
    item.distance.hops = hop_read_below(reader, item.distance.cost + 1u);
    item.members = hop_read_members(reader, room, HOP_PLACES_MAX);
    return item;
}

void hop_retell_encode(hop_writer *writer, hop_retell request)
{
    hop_write_u8(writer, HOP_MESSAGE_CLIQUE_RETELL);
    hop_write_u8(writer, request.everything);
    hop_write_u8(writer, request.after);
}

hop_retell hop_retell_decode(hop_reader *reader)
{
    hop_retell request = {.everything = hop_read_below(reader, 2)};
    request.after = hop_read_u8(reader);
    return request;
}
