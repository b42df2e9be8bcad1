#include "net/route/backbone/message.h"

#include "net/message.h"

void hop_route_query_encode(hop_writer *writer, const hop_route_query *query)
{
    hop_write_u8(writer, HOP_MESSAGE_BACKBONE_QUERY);
    hop_write_u16(writer, query->destination);
    hop_write_u8(writer, query->within);
}

bool hop_route_query_decode(hop_bytes bytes, hop_route_query *query)
{
    hop_reader reader = hop_reader_on(bytes);
    bool is_query = hop_read_u8(&reader) == HOP_MESSAGE_BACKBONE_QUERY;
    query->destination = hop_read_u16(&reader);
    query->within = hop_read_u8(&reader);
    return is_query && hop_reader_done(&reader) && query->destination <= HOP_NODE_MAX;
}

void hop_route_response_encode(hop_writer *writer, const hop_route_response *response)
{
    hop_write_u8(writer, HOP_MESSAGE_BACKBONE_RESPONSE);
    hop_write_u16(writer, response->destination);
    hop_write_u16(writer, response->origin);
    hop_write_u16(writer, response->serial);
    hop_write_u8(writer, response->hops);
}

bool hop_route_response_decode(hop_bytes bytes, hop_route_response *response)
{
    hop_reader reader = hop_reader_on(bytes);
    bool is_response = hop_read_u8(&reader) == HOP_MESSAGE_BACKBONE_RESPONSE;
    response->destination = hop_read_u16(&reader);
    response->origin = hop_read_u16(&reader);
    response->serial = hop_read_u16(&reader);
    response->hops = hop_read_below(&reader, UINT8_MAX - 1);
    return is_response && hop_reader_done(&reader) && response->destination <= HOP_NODE_MAX;
}
