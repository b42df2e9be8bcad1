#include "lab/node/device_news.h"

void hop_device_news_encode(hop_writer *writer, const hop_device_news *news)
{
    hop_write_i64(writer, news->pulse.edge);
    hop_write_u32(writer, news->pulse.second);
    hop_write_u64(writer, news->late_bursts);
    hop_write_u64(writer, news->underflows);
    hop_write_u64(writer, news->overflows);
    hop_write_u64(writer, news->stalls);
}

bool hop_device_news_decode(hop_reader *reader, hop_device_news *news)
{
    news->pulse.edge = hop_read_i64(reader);
    news->pulse.second = hop_read_u32(reader);
    news->late_bursts = hop_read_u64(reader);
    news->underflows = hop_read_u64(reader);
    news->overflows = hop_read_u64(reader);
    news->stalls = hop_read_u64(reader);
    return hop_reader_done(reader);
}
