#include "net/route/predictive/message.h"

#include "net/predict/forecast.h"
#include "net/route/predictive/squares.h"

void hop_position_message_encode(hop_writer *writer, const hop_position_message *message)
{
    hop_write_u8(writer, (uint8_t)message->type);
    hop_write_u16(writer, message->origin);
    hop_write_position(writer, message->at);
    if (message->type == HOP_MESSAGE_POSITION_COPY)
        return;
    hop_directions directions = hop_course_encode(&message->course);
    hop_write_u16(writer, message->to);
    hop_write_u8(writer, message->level);
    hop_write_u8(writer, message->hops_left);
    hop_write_directions(writer, &directions);
}

static bool read_journey(hop_reader *reader, hop_position_message *message)
{
    message->to = hop_read_u16(reader);
    message->level = hop_read_below(reader, HOP_SQUARE_LEVELS);
    message->hops_left = hop_read_u8(reader);
    hop_directions directions = hop_read_directions(reader);
    if (!hop_course_decode(&directions, &message->course))
        return false;
    if (message->type == HOP_MESSAGE_POSITION_UPDATE)
        return message->to == HOP_NOBODY && message->course.bound == HOP_BOUND_FOR_PLACE;
    return message->to <= HOP_NODE_MAX && message->course.bound == HOP_BOUND_FOR_NODE;
}

bool hop_position_message_decode(hop_bytes bytes, hop_position_message *message)
{
    hop_reader reader = hop_reader_on(bytes);
    uint8_t type = hop_read_u8(&reader);
    if (type < HOP_MESSAGE_POSITION_UPDATE || type > HOP_MESSAGE_POSITION_ANSWER)
        return false;
    *message = (hop_position_message){.type = type, .origin = hop_read_u16(&reader)};
    message->at = hop_read_position(&reader);
    return (type == HOP_MESSAGE_POSITION_COPY || read_journey(&reader, message)) &&
           hop_reader_done(&reader) && message->origin <= HOP_NODE_MAX;
}
