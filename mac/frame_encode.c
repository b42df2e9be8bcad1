/* Writes a frame, one record at a time. */
#include "core/numeric.h"
#include "mac/frame.h"
#include "mac/frame_tags.h"

static unsigned flag(bool set, unsigned bit)
{
    return set ? bit : 0;
}

/* Writes the tag, if a record of that size fits. */
static bool open_record(hop_frame_writer *frame, unsigned kind, unsigned flags, size_t size)
{
    if (size > hop_writer_room(&frame->base))
        return false;
    hop_write_u8(&frame->base, (uint8_t)(kind << RECORD_SHIFT | flags));
    return true;
}

hop_frame_writer hop_frame_begin(hop_writer base, hop_writer extra, hop_frame_header header)
{
    hop_write_u8(&base, (uint8_t)(HOP_FRAME_VERSION << HEADER_VERSION_SHIFT |
                                  flag(header.newcomer, HEADER_NEWCOMER) | header.load));
    hop_write_u16(&base, header.sender);
    hop_write_u8(&base, header.incarnation);
    return (hop_frame_writer){.base = base, .extra = extra, .addressee = HOP_NOBODY};
}

size_t hop_hello_overhead(const hop_hello *hello, bool partial)
{
    return 14 + hello->fields.size + (hello->stamp.disciplined ? 3 : 0) + (partial ? 4 : 0);
}

static void write_stamp(hop_writer *writer, hop_time_stamp stamp)
{
    hop_write_u8(writer, (uint8_t)(stamp.slot >> 32));
    hop_write_u32(writer, (uint32_t)stamp.slot);
    hop_write_u32(writer, stamp.raw_time);
    hop_write_u16(writer, (uint16_t)lround(stamp.rate / RATE_STEP));
    if (stamp.disciplined) {
        hop_write_u16(writer, stamp.pulse.second);
        hop_write_u8(writer, stamp.pulse.hops);
    }
}

/* The ids passed over since the link before. */
static unsigned gap_before(const hop_hello *hello, unsigned place)
{
    unsigned least = place ? hello->links[place - 1].node + 1U : hello->lowest;
    return HOP_MIN(hello->links[place].node - least, HOP_HELLO_LONG_GAP);
}

size_t hop_hello_link_size(const hop_hello *hello, unsigned place)
{
    return gap_before(hello, place) == HOP_HELLO_LONG_GAP ? 4 : 2;
}

static void write_link(hop_writer *writer, hop_hello_link link, unsigned gap)
{
    hop_write_u8(writer, (uint8_t)gap);
    if (gap == HOP_HELLO_LONG_GAP)
        hop_write_u16(writer, link.node);
    hop_write_u8(writer, (uint8_t)((unsigned)link.heard.quality << LINK_QUALITY_SHIFT |
                                   flag(link.heard.weak, LINK_WEAK) |
                                   flag(link.two_way, LINK_TWO_WAY) | link.load));
}

bool hop_frame_add_hello(hop_frame_writer *frame, const hop_hello *hello)
{
    bool partial = hello->lowest > 0 || hello->highest < HOP_NODE_MAX;
    size_t size = hop_hello_overhead(hello, partial);
    for (unsigned i = 0; i < hello->link_count; i++)
        size += hop_hello_link_size(hello, i);
    unsigned flags =
        flag(partial, HELLO_PARTIAL) | flag(hello->stamp.disciplined, HELLO_DISCIPLINED);
    if (!open_record(frame, RECORD_HELLO, flags, size))
        return false;
    hop_writer *writer = &frame->base;
    write_stamp(writer, hello->stamp);
    hop_write_u8(writer, (uint8_t)hello->fields.size);
    hop_write_bytes(writer, hello->fields);
    if (partial) {
        hop_write_u16(writer, hello->lowest);
        hop_write_u16(writer, hello->highest);
    }
    hop_write_u8(writer, hello->link_count);
    for (unsigned i = 0; i < hello->link_count; i++)
        write_link(writer, hello->links[i], gap_before(hello, i));
    return true;
}

bool hop_frame_add_echo(hop_frame_writer *frame, hop_echo echo)
{
    if (frame->echo_count == HOP_FRAME_ECHOES_MAX || !open_record(frame, RECORD_ECHO, 0, 5))
        return false;
    hop_write_u16(&frame->base, echo.to);
    hop_write_u16(&frame->base, echo.reading);
    frame->echo_count++;
    return true;
}

static unsigned slots_width(hop_slots slots)
{
    unsigned width = 0;
    for (; slots; slots >>= 8)
        width++;
    return width;
}

static void write_slots(hop_writer *writer, hop_slots slots, unsigned width)
{
    while (width--)
        hop_write_u8(writer, (uint8_t)(slots >> 8 * width));
}

bool hop_frame_add_claims(hop_frame_writer *frame, hop_claims claims)
{
    unsigned width = slots_width(claims.firm | claims.young | claims.nearby);
    if (!open_record(frame, RECORD_CLAIMS, width, 1 + 3 * width))
        return false;
    write_slots(&frame->base, claims.firm, width);
    write_slots(&frame->base, claims.young, width);
    write_slots(&frame->base, claims.nearby, width);
    return true;
}

bool hop_frame_add_objection(hop_frame_writer *frame, hop_objection objection)
{
    unsigned width = slots_width(objection.slots);
    if (frame->objection_count == HOP_FRAME_OBJECTIONS_MAX ||
        !open_record(frame, RECORD_OBJECTION, width, 3 + width))
        return false;
    hop_write_u16(&frame->base, objection.to);
    write_slots(&frame->base, objection.slots, width);
    frame->objection_count++;
    return true;
}

bool hop_frame_add_boost(hop_frame_writer *frame, unsigned boost_db)
{
    return open_record(frame, RECORD_BOOST, boost_db, HOP_BOOST_BYTES);
}

bool hop_frame_add_ack(hop_frame_writer *frame, const hop_ack *ack)
{
    unsigned flags = flag(ack->has_history, ACK_HISTORY) | flag(ack->weak, ACK_WEAK) |
                     flag(ack->asks, ACK_ASKS) | flag(ack->answers, ACK_ANSWERS);
    if (frame->ack_count == HOP_FRAME_ACKS_MAX ||
        !open_record(frame, RECORD_ACK, flags, HOP_ACK_BYTES))
        return false;
    long steps = lroundf((ack->snr_db - SNR_FLOOR_DB) / SNR_STEP_DB);
    hop_write_u16(&frame->base, ack->to);
    hop_write_u8(&frame->base, (uint8_t)HOP_CLAMP(steps, 0, UINT8_MAX));
    hop_write_u8(&frame->base, ack->latest);
    hop_write_u16(&frame->base, ack->earlier);
    frame->answered[frame->ack_count++] = ack->to;
    return true;
}

static size_t size_width(uint16_t size)
{
    return size < LONG_SIZE ? 1 : 2;
}

static void write_size(hop_writer *writer, uint16_t size)
{
    if (size >= LONG_SIZE)
        hop_write_u8(writer, (uint8_t)(LONG_SIZE | size >> 8));
    hop_write_u8(writer, (uint8_t)size);
}

static unsigned piece_flags(const hop_piece *piece, hop_node_id addressee)
{
    unsigned address = piece->to == HOP_EVERYONE
                           ? PIECE_EVERYONE
                           : flag(piece->to == addressee, PIECE_SAME_ADDRESSEE);
    return address | flag(piece->extra_size > 0, PIECE_EXTRA) |
           flag(piece->unit_count < HOP_PACKET_UNITS, PIECE_PART);
}

size_t hop_piece_overhead(const hop_piece *piece, hop_node_id addressee)
{
    unsigned flags = piece_flags(piece, addressee);
    size_t size = 3 + size_width(piece->base_size);
    size += flags & (PIECE_EVERYONE | PIECE_SAME_ADDRESSEE) ? 0U : 3U;
    size += flags & PIECE_EXTRA ? size_width(piece->extra_size) : 0;
    return size + (flags & PIECE_PART ? 2U : 0U);
}

bool hop_frame_add_piece(hop_frame_writer *frame, const hop_piece *piece)
{
    unsigned flags = piece_flags(piece, frame->addressee);
    size_t size = hop_piece_overhead(piece, frame->addressee) + piece->layers.base.size;
    if (frame->piece_count == HOP_FRAME_PIECES_MAX ||
        piece->layers.extra.size > hop_writer_room(&frame->extra) ||
        !open_record(frame, RECORD_PIECE, flags, size))
        return false;
    hop_writer *writer = &frame->base;
    if (!(flags & (PIECE_EVERYONE | PIECE_SAME_ADDRESSEE))) {
        hop_write_u16(writer, piece->to);
        hop_write_u8(writer, piece->burst_number);
    }
    hop_write_u16(writer, piece->serial);
    write_size(writer, piece->base_size);
    if (flags & PIECE_EXTRA)
        write_size(writer, piece->extra_size);
    if (flags & PIECE_PART) {
        hop_write_u8(writer, piece->first_unit);
        hop_write_u8(writer, piece->unit_count);
    }
    hop_write_bytes(writer, piece->layers.base);
    hop_write_bytes(&frame->extra, piece->layers.extra);
    frame->addressee = piece->to;
    frame->piece_count++;
    return true;
}
