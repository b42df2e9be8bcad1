#include "net/route/aodv/message.h"

static hop_node_id read_node(hop_reader *reader)
{
    hop_node_id id = hop_read_u16(reader);
    reader->failed |= id > HOP_NODE_MAX;
    return id;
}

static void write_target(hop_writer *writer, hop_aodv_target target)
{
    hop_write_u16(writer, target.id);
    hop_write_u8(writer, target.numbered);
    hop_write_u16(writer, target.sequence);
}

static hop_aodv_target read_target(hop_reader *reader)
{
    hop_aodv_target target;
    target.id = read_node(reader);
    target.numbered = hop_read_below(reader, 2);
    target.sequence = hop_read_u16(reader);
    return target;
}

static void write_offer(hop_writer *writer, const hop_aodv_offer *offer)
{
    hop_write_u16(writer, offer->sequence);
    hop_write_u8(writer, offer->grade);
    hop_write_u8(writer, offer->cost);
    hop_write_u8(writer, offer->hops);
    hop_write_u16(writer, offer->frames);
    hop_write_stay(writer, offer->bottleneck);
}

static hop_aodv_offer read_offer(hop_reader *reader)
{
    hop_aodv_offer offer;
    offer.sequence = hop_read_u16(reader);
    offer.grade = hop_read_u8(reader);
    offer.cost = hop_read_u8(reader);
    offer.hops = hop_read_u8(reader);
    offer.frames = hop_read_u16(reader);
    offer.bottleneck = hop_read_stay(reader);
    reader->failed |= offer.hops > offer.cost || offer.frames > HOP_FRAMES_AODV_OFFER;
    return offer;
}

static void write_request(hop_writer *writer, const hop_aodv_request *request)
{
    hop_write_u8(writer, (uint8_t)request->purpose);
    hop_write_u8(writer, request->hops_left);
    write_target(writer, request->target);
    hop_write_u16(writer, request->origin);
    write_offer(writer, &request->back);
}

static void read_request(hop_reader *reader, hop_aodv_request *request)
{
    request->purpose = hop_read_below(reader, HOP_AODV_PURPOSES);
    request->hops_left = hop_read_u8(reader);
    request->target = read_target(reader);
    request->origin = read_node(reader);
    request->back = read_offer(reader);
}

static void write_reply(hop_writer *writer, const hop_aodv_reply *reply)
{
    hop_write_u16(writer, reply->origin);
    hop_write_u16(writer, reply->request);
    hop_write_u16(writer, reply->destination);
    write_offer(writer, &reply->onward);
}

static void read_reply(hop_reader *reader, hop_aodv_reply *reply)
{
    reply->origin = read_node(reader);
    reply->request = hop_read_u16(reader);
    reply->destination = read_node(reader);
    reply->onward = read_offer(reader);
}

static void write_error(hop_writer *writer, const hop_aodv_error *error)
{
    hop_write_u8(writer, error->count);
    for (size_t i = 0; i < error->count; i++)
        write_target(writer, error->lost[i]);
}

static void read_error(hop_reader *reader, hop_aodv_error *error)
{
    error->count = hop_read_below(reader, HOP_AODV_LOSSES_MAX + 1);
    for (size_t i = 0; i < error->count && !reader->failed; i++)
        error->lost[i] = read_target(reader);
}

void hop_aodv_encode(hop_writer *writer, const hop_aodv_message *message)
{
    hop_write_u8(writer, message->type);
    if (message->type == HOP_MESSAGE_AODV_REQUEST)
        write_request(writer, &message->request);
    else if (message->type == HOP_MESSAGE_AODV_REPLY)
        write_reply(writer, &message->reply);
    else
        write_error(writer, &message->error);
}

bool hop_aodv_decode(hop_bytes bytes, hop_aodv_message *message)
{
    hop_reader reader = hop_reader_on(bytes);
    message->type = hop_read_u8(&reader);
    if (message->type == HOP_MESSAGE_AODV_REQUEST)
        read_request(&reader, &message->request);
    else if (message->type == HOP_MESSAGE_AODV_REPLY)
        read_reply(&reader, &message->reply);
    else if (message->type == HOP_MESSAGE_AODV_ERROR)
        read_error(&reader, &message->error);
    else
        return false;
    return hop_reader_done(&reader);
}

void hop_aodv_send(hop_node *node, hop_node_id to, const hop_aodv_message *message)
{
    static const hop_counter counters[] = {HOP_COUNTER_ROUTE_QUERIES, HOP_COUNTER_ROUTE_REPLIES,
                                           HOP_COUNTER_ROUTE_ERRORS};
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_aodv_encode(&writer, message);
    hop_node_send_control(node, to, &writer);
    node->counters[counters[message->type - HOP_MESSAGE_AODV_REQUEST]]++;
}
