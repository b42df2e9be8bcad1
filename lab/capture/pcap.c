#include "lab/capture/pcap.h"

#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

#define SNAPSHOT_BYTES 262144
#define HEADER_VERSION 1
#define FATES_MAX 16384 /* so that a record fits the snapshot */

enum {
    AS_RECEIVED = 1,
    RESERVED_SLOT = 2,
    CONTROL_ONLY = 4,
    SENDER_WENT_OFF = 8,
    BASE_ENCRYPTED = 16,
    EXTRA_ENCRYPTED = 32,
    ON_AIR = 64
};
enum { BASE_PASSED = 1, EXTRA_PASSED = 2 };

struct hop_pcap {
    const hop_scenario *scenario;
    pcap_t *link;
    pcap_dumper_t *dumper;
    uint8_t record[SNAPSHOT_BYTES];
};

static ssize_t pass_on(void *out, const char *bytes, size_t size)
{
    fwrite(bytes, 1, size, out);
    return (ssize_t)size;
}

/* libpcap closes the stream that it is given, so it gets one that only leads to ours. */
static pcap_dumper_t *open_dumper(pcap_t *link, FILE *out)
{
    FILE *lead = fopencookie(out, "w", (cookie_io_functions_t){.write = pass_on});
    if (!lead)
        return NULL;
    setvbuf(lead, NULL, _IONBF, 0);
    return pcap_dump_fopen(link, lead);
}

hop_pcap *hop_pcap_create(FILE *out, const hop_scenario *scenario)
{
    hop_pcap *pcap = calloc(1, sizeof *pcap);
    if (!pcap)
        return NULL;
    pcap->scenario = scenario;
    pcap->link =
        pcap_open_dead_with_tstamp_precision(DLT_USER0, SNAPSHOT_BYTES, PCAP_TSTAMP_PRECISION_NANO);
    pcap->dumper = pcap->link ? open_dumper(pcap->link, out) : NULL;
    if (pcap->dumper)
        return pcap;
    hop_pcap_destroy(pcap);
    return NULL;
}

void hop_pcap_destroy(hop_pcap *pcap)
{
    if (!pcap)
        return;
    if (pcap->dumper)
        pcap_dump_close(pcap->dumper);
    if (pcap->link)
        pcap_close(pcap->link);
    free(pcap);
}

/* In hundredths of a dB. */
static void write_level(hop_writer *writer, float level_db)
{
    long code = isnan(level_db) ? INT16_MIN : lroundf(100 * HOP_CLAMP(level_db, -320.0f, 320.0f));
    hop_write_u16(writer, (uint16_t)code);
}

static void write_fate(hop_writer *writer, const hop_burst_fate *fate)
{
    hop_write_u16(writer, fate->node);
    hop_write_u8(writer, (uint8_t)fate->outcome);
    hop_write_u8(writer, (uint8_t)((fate->base_passed ? BASE_PASSED : 0) |
                                   (fate->extra_passed ? EXTRA_PASSED : 0)));
    write_level(writer, fate->snr_db);
    write_level(writer, fate->channel_snr_db);
    hop_write_u16(writer, fate->rival);
    write_level(writer, fate->rival_snr_db);
}

/* A receiver's copy has been opened already, unless it was refused and so names no sender. */
static uint8_t flags_of(const hop_scenario *scenario, const hop_captured_burst *burst)
{
    const hop_key *key = scenario->flowgraph->key;
    bool encrypted = key && key->encrypts && burst->sent.layers.base.size &&
                     (!burst->as_received || burst->sender == HOP_NOBODY);
    return (uint8_t)((burst->as_received ? AS_RECEIVED : 0) |
                     (burst->sent.in_reserved_slot ? RESERVED_SLOT : 0) |
                     (burst->sent.control_only ? CONTROL_ONLY : 0) |
                     (burst->sender_went_off ? SENDER_WENT_OFF : 0) |
                     (encrypted ? BASE_ENCRYPTED : 0) |
                     (encrypted && burst->sent.layers.extra.size ? EXTRA_ENCRYPTED : 0) |
                     (scenario->on_air ? ON_AIR : 0));
}

/* The router is named because all routers number their messages from the same value. */
static void write_heading(hop_writer *writer, const hop_scenario *scenario,
                          const hop_captured_burst *burst, size_t fate_count)
{
    const hop_burst_summary *sent = &burst->sent;
    const hop_slot_plan *plan = &scenario->plan;
    const char *router = scenario->flowgraph->network.routing;
    hop_write_u8(writer, HEADER_VERSION);
    hop_write_u8(writer, flags_of(scenario, burst));
    hop_write_u16(writer, burst->sender);
    hop_write_u8(writer, (uint8_t)sent->mode);
    hop_write_u8(writer, sent->boost_db);
    hop_write_i64(writer, sent->slot);
    hop_write_u8(writer, (uint8_t)(sent->slot % plan->slots_per_frame));
    hop_write_u8(writer, (uint8_t)((burst->length + plan->slot - 1) / plan->slot));
    hop_write_u32(writer, (uint32_t)((burst->length + HOP_MICROSECOND / 2) / HOP_MICROSECOND));
    hop_write_u16(writer, (uint16_t)sent->layers.base.size);
    hop_write_u16(writer, (uint16_t)sent->layers.extra.size);
    hop_write_u16(writer, (uint16_t)fate_count);
    hop_write_u8(writer, (uint8_t)strlen(router));
    hop_write_bytes(writer, (hop_bytes){(const uint8_t *)router, strlen(router)});
}

void hop_pcap_write(hop_pcap *pcap, const hop_captured_burst *burst)
{
    size_t fate_count = HOP_MIN(burst->fate_count, FATES_MAX);
    hop_writer record = hop_writer_on(pcap->record, sizeof pcap->record);
    write_heading(&record, pcap->scenario, burst, fate_count);
    for (size_t i = 0; i < fate_count; i++)
        write_fate(&record, &burst->fates[i]);
    hop_write_bytes(&record, burst->sent.layers.base);
    hop_write_bytes(&record, burst->sent.layers.extra);
    hop_time start = hop_later(burst->sent.start, 0);
    struct pcap_pkthdr head = {.ts = {start / HOP_SECOND, start % HOP_SECOND},
                               .caplen = (uint32_t)record.size,
                               .len = (uint32_t)record.size};
    pcap_dump((u_char *)pcap->dumper, &head, record.data);
}
