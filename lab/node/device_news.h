/* The body of a DEVICE message: what has befallen a real radio since the last one. */
#ifndef LAB_NODE_DEVICE_NEWS_H
#define LAB_NODE_DEVICE_NEWS_H

#include "core/bytes.h"
#include "hw/device.h"

typedef struct {
    hop_device_pulse pulse;
    uint64_t late_bursts, underflows, overflows, stalls;
} hop_device_news;

void hop_device_news_encode(hop_writer *writer, const hop_device_news *news);
bool hop_device_news_decode(hop_reader *reader, hop_device_news *news);

#endif
