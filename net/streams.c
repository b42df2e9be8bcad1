#include "net/streams.h"

/* The stream's place or, failing that, a free one or the one silent longest. */
static size_t place_for(const hop_streams *table, hop_stream stream)
{
    size_t oldest = 0;
    for (size_t i = 0; i < table->count; i++) {
        if (hop_stream_equal(table->streams[i], stream))
            return i;
        if (table->heard[i] < table->heard[oldest])
            oldest = i;
    }
    return table->count < HOP_STREAMS_MAX ? table->count : oldest;
}

bool hop_streams_admit(hop_streams *table, hop_node *node, hop_packet_id id)
{
    size_t place = place_for(table, id.stream);
    bool in_use =
        place < table->count && hop_node_within(node, table->heard[place], HOP_FRAMES_STREAM_IDLE);
    if (!in_use || !hop_stream_equal(table->streams[place], id.stream)) {
        node->counters[HOP_COUNTER_TABLE_FULL] += in_use;
        table->count += place == table->count;
        table->streams[place] = id.stream;
        table->windows[place] = (hop_window){.newest = id.sequence};
    }
    bool is_new = hop_window_admit(&table->windows[place], id.sequence);
    if (is_new)
        table->heard[place] = node->now;
    return is_new;
}
