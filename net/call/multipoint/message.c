#include "net/call/multipoint/message.h"

enum { PROGRESS = 1, COST = 2, SEEKER = 4, CARRIER = 8, REFUSAL = 16, SERIAL = 32, TERMS = 64 };

static unsigned fields_of(hop_multipoint_type type)
{
    switch (type) {
    case HOP_MULTIPOINT_SEEK:
        return PROGRESS | COST;
    case HOP_MULTIPOINT_QUERY:
        return PROGRESS | COST | SEEKER;
    case HOP_MULTIPOINT_OFFER:
        return COST | CARRIER;
    case HOP_MULTIPOINT_ASK:
        return PROGRESS;
    case HOP_MULTIPOINT_REFUSE:
        return REFUSAL;
    case HOP_MULTIPOINT_INVITE:
        return PROGRESS | SERIAL | TERMS;
    case HOP_MULTIPOINT_REPORT:
        return REFUSAL | SERIAL;
    default:
        return CARRIER;
    }
}

void hop_multipoint_encode(hop_writer *writer, const hop_multipoint_message *message)
{
    unsigned fields = fields_of(message->type);
    hop_write_u8(writer, (uint8_t)message->type);
    hop_write_stream(writer, message->session.stream);
    hop_write_u16(writer, message->session.group);
    hop_write_u8(writer, message->session.token);
    hop_write_path(writer, &message->way);
    if (fields & PROGRESS) {
        hop_write_u8(writer, (uint8_t)(message->progress.known + 2 * message->progress.starved));
        hop_write_u16(writer, message->progress.next);
        hop_write_u16(writer, message->progress.pulse);
    }
    if (fields & COST)
        hop_write_u8(writer, message->cost);
    if (fields & SEEKER)
        hop_write_u16(writer, message->seeker);
    if (fields & CARRIER)
        hop_write_u16(writer, message->carrier);
    if (fields & REFUSAL)
        hop_write_u8(writer, (uint8_t)message->refusal);
    if (fields & SERIAL)
        hop_write_u8(writer, message->serial);
    if (fields & TERMS) {
        hop_write_u8(writer, (uint8_t)message->direction);
        hop_write_u8(writer, message->wait);
    }
}

bool hop_multipoint_decode(hop_bytes bytes, hop_multipoint_message *message)
{
    hop_reader reader = hop_reader_on(bytes);
    *message = (hop_multipoint_message){.type = hop_read_below(&reader, HOP_MULTIPOINT_TYPES_END)};
    unsigned fields = fields_of(message->type);
    message->session.stream = hop_read_stream(&reader);
    message->session.group = hop_read_u16(&reader);
    message->session.token = hop_read_u8(&reader);
    message->way = hop_read_path(&reader);
    if (fields & PROGRESS) {
        uint8_t flags = hop_read_below(&reader, 4);
        message->progress = (hop_progress){.known = flags & 1, .starved = flags & 2};
        message->progress.next = hop_read_u16(&reader);
        message->progress.pulse = hop_read_u16(&reader);
    }
    if (fields & COST)
        message->cost = hop_read_u8(&reader);
    if (fields & SEEKER)
        message->seeker = hop_read_u16(&reader);
    if (fields & CARRIER)
        message->carrier = hop_read_u16(&reader);
    if (fields & REFUSAL)
        message->refusal =
            hop_read_below(&reader, HOP_REFUSAL_KINDS + (message->type == HOP_MULTIPOINT_REPORT));
    if (fields & SERIAL)
        message->serial = hop_read_u8(&reader);
    if (fields & TERMS) {
        message->direction = hop_read_below(&reader, HOP_DIRECTION_BOTH + 1);
        message->wait = hop_read_u8(&reader);
    }
    return hop_reader_done(&reader) && message->type >= HOP_MULTIPOINT_SEEK &&
           (message->session.stream.port || message->type <= HOP_MULTIPOINT_QUERY);
}

uint64_t hop_session_label(hop_session session, uint8_t rank)
{
    return (uint64_t)session.stream.source << 48 | (uint64_t)session.stream.port << 32 |
           (uint64_t)session.group << 16 | (uint64_t)session.token << 8 | rank;
}

hop_session hop_label_session(uint64_t label)
{
    return (hop_session){{(hop_node_id)(label >> 48), (uint16_t)(label >> 32)},
                         (uint16_t)(label >> 16),
                         (uint8_t)(label >> 8)};
}

uint8_t hop_label_rank(uint64_t label)
{
    return (uint8_t)label;
}

bool hop_session_matches(hop_session wanted, hop_session session)
{
    if (!wanted.stream.port)
        return wanted.group == session.group;
    return hop_session_label(wanted, 0) == hop_session_label(session, 0);
}
