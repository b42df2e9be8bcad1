#include "core/burst.h"

void hop_write_bit_count(hop_writer *writer, hop_bit_count count)
{
    hop_write_u32(writer, count.bits);
    hop_write_u32(writer, count.errors);
}

hop_bit_count hop_read_bit_count(hop_reader *reader)
{
    hop_bit_count count;
    count.bits = hop_read_u32(reader);
    count.errors = hop_read_u32(reader);
    return count;
}

static bool fits_a_burst(hop_layers layers)
{
    return layers.base.size <= HOP_LAYER_MAX && layers.extra.size <= HOP_LAYER_MAX;
}

void hop_burst_encode(hop_writer *writer, const hop_burst *burst)
{
    hop_write_i64(writer, burst->start);
    hop_write_u8(writer, (uint8_t)burst->mode);
    hop_write_layers(writer, burst->layers);
    hop_write_u8(writer, burst->boost_db);
}

bool hop_burst_decode(hop_reader *reader, hop_burst *burst)
{
    burst->start = hop_read_i64(reader);
    burst->mode = hop_read_below(reader, HOP_MODE_COUNT);
    burst->layers = hop_read_layers(reader);
    burst->boost_db = hop_read_below(reader, HOP_BOOST_MAX_DB + 1);
    return !reader->failed && fits_a_burst(burst->layers);
}

void hop_reception_encode(hop_writer *writer, const hop_reception *reception)
{
    hop_write_i64(writer, reception->start);
    hop_write_i64(writer, reception->duration);
    hop_write_u8(writer, (uint8_t)reception->mode);
    hop_write_float(writer, reception->snr_db);
    hop_write_float(writer, reception->cfo_hz);
    hop_write_layers(writer, reception->layers);
    hop_write_u8(writer, reception->had_extra);
    hop_write_bit_count(writer, reception->base_count);
    hop_write_bit_count(writer, reception->extra_count);
}

bool hop_reception_decode(hop_reader *reader, hop_reception *reception)
{
    reception->start = hop_read_i64(reader);
    reception->duration = hop_read_i64(reader);
    reception->mode = hop_read_below(reader, HOP_MODE_COUNT);
    reception->snr_db = hop_read_float(reader);
    reception->cfo_hz = hop_read_float(reader);
    reception->layers = hop_read_layers(reader);
    reception->had_extra = hop_read_below(reader, 2);
    reception->base_count = hop_read_bit_count(reader);
    reception->extra_count = hop_read_bit_count(reader);
    return !reader->failed && fits_a_burst(reception->layers);
}
