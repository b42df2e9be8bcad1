#include "net/route/reversal/message.h"

#include "core/numeric.h"
#include "net/message.h"

bool hop_height_below(hop_height a, hop_height b)
{
    if (a.cost == HOP_COST_NONE || b.cost == HOP_COST_NONE || a.epoch == b.epoch)
        return a.cost < b.cost;
    return hop_serial_after(a.epoch, b.epoch) > 0;
}

hop_height hop_height_lower(hop_height a, hop_height b)
{
    return hop_height_below(a, b) ? a : b;
}

static void write_height(hop_writer *writer, hop_height height)
{
    hop_write_u16(writer, height.epoch);
    hop_write_u8(writer, height.cost);
}

static hop_height read_height(hop_reader *reader)
{
    hop_height height;
    height.epoch = hop_read_u16(reader);
    height.cost = hop_read_u8(reader);
    return height;
}

void hop_query_encode(hop_writer *writer, const hop_query *query)
{
    hop_write_u8(writer, HOP_MESSAGE_REVERSAL_QUERY);
    hop_write_u8(writer, (uint8_t)query->kind);
    hop_write_u16(writer, query->destination);
    hop_write_u16(writer, query->origin);
    hop_write_u16(writer, query->serial);
    write_height(writer, query->bound);
    hop_write_u8(writer, query->hops_left);
}

bool hop_query_decode(hop_bytes bytes, hop_query *query)
{
    hop_reader reader = hop_reader_on(bytes);
    if (hop_read_u8(&reader) != HOP_MESSAGE_REVERSAL_QUERY)
        return false;
    query->kind = hop_read_below(&reader, HOP_QUERY_KINDS);
    query->destination = hop_read_u16(&reader);
    query->origin = hop_read_u16(&reader);
    query->serial = hop_read_u16(&reader);
    query->bound = read_height(&reader);
    query->hops_left = hop_read_u8(&reader);
    return hop_reader_done(&reader) && query->destination <= HOP_NODE_MAX;
}

void hop_reply_encode(hop_writer *writer, const hop_reply *reply)
{
    hop_write_u8(writer, HOP_MESSAGE_REVERSAL_REPLY);
    hop_write_u16(writer, reply->destination);
    write_height(writer, reply->height);
    hop_write_u8(writer, reply->hops);
}

bool hop_reply_decode(hop_bytes bytes, hop_reply *reply)
{
    hop_reader reader = hop_reader_on(bytes);
    if (hop_read_u8(&reader) != HOP_MESSAGE_REVERSAL_REPLY)
        return false;
    reply->destination = hop_read_u16(&reader);
    reply->height = read_height(&reader);
    reply->hops = hop_read_below(&reader, UINT8_MAX);
    return hop_reader_done(&reader) && reply->destination <= HOP_NODE_MAX;
}
