#include "net/call/strands/message.h"

enum { TOKEN_SHIFT = 16, PATHS_SHIFT = 32, SPREAD_SHIFT = 40, TWO_WAY_SHIFT = 48, BACK_SHIFT = 49 };

bool hop_strand_label_is_valid(hop_strand_label label)
{
    return label.port && label.port < HOP_CARRIER_FIRST_PORT && label.paths >= 1 &&
           label.paths <= HOP_PATHS_MAX && label.spread < HOP_SPREAD_KINDS &&
           (label.two_way || !label.back);
}

uint64_t hop_strand_label_encode(hop_strand_label label)
{
    return label.port | (uint64_t)label.token << TOKEN_SHIFT |
           (uint64_t)label.paths << PATHS_SHIFT | (uint64_t)label.spread << SPREAD_SHIFT |
           (label.two_way ? UINT64_C(1) << TWO_WAY_SHIFT : 0) |
           (label.back ? UINT64_C(1) << BACK_SHIFT : 0);
}

bool hop_strand_label_decode(uint64_t bits, hop_strand_label *label)
{
    *label = (hop_strand_label){.port = (uint16_t)bits,
                                .token = (uint16_t)(bits >> TOKEN_SHIFT),
                                .paths = (uint8_t)(bits >> PATHS_SHIFT),
                                .spread = (uint8_t)(bits >> SPREAD_SHIFT),
                                .two_way = bits >> TWO_WAY_SHIFT & 1,
                                .back = bits >> BACK_SHIFT & 1};
    return hop_strand_label_is_valid(*label) && hop_strand_label_encode(*label) == bits;
}

void hop_strand_farewell_encode(hop_writer *writer, const hop_strand_farewell *farewell)
{
    hop_write_i64(writer, (int64_t)hop_strand_label_encode(farewell->label));
    hop_write_u8(writer, (uint8_t)farewell->reason);
}

bool hop_strand_farewell_decode(hop_bytes letter, hop_strand_farewell *farewell)
{
    hop_reader reader = hop_reader_on(letter);
    bool sound = hop_strand_label_decode((uint64_t)hop_read_i64(&reader), &farewell->label);
    farewell->reason = hop_read_below(&reader, HOP_REFUSAL_KINDS);
    return sound && farewell->label.two_way && !reader.failed && !reader.rest.size;
}
