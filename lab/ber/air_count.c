#include "lab/ber/air_count.h"

#include "core/numeric.h"

#define GRACE (100 * HOP_MILLISECOND) /* for a sender with no time stamps, whose bursts stray */
#define STRAY_MAX 0.25                /* of an interval, in a burst that is known by its time */

static void miss_until(hop_air_count *count, int64_t number)
{
    for (; count->next < HOP_MIN(number, count->end); count->next++) {
        hop_ber_count_missed(&count->all.layers, &count->shape);
        hop_ber_count_missed(&count->recent.layers, &count->shape);
    }
}

static void adopt(hop_air_count *count, hop_time start, const hop_modem_report *report,
                  hop_air_label label)
{
    hop_time earlier = hop_later(0, start - count->listening_since) / label.interval;
    count->found = true;
    count->shape = (hop_modem_packet){
        .mode = report->mode, .base_size = report->base.size, .extra_size = report->extra.size};
    count->latest = label;
    count->next = label.number - (uint32_t)HOP_MIN(earlier, label.number);
    count->end = count->next + HOP_MIN(count->limit, label.total - count->next);
}

/* The burst's number in the test, or -1. */
static int64_t place(hop_air_count *count, hop_time start, const hop_modem_report *report)
{
    hop_air_label label;
    bool labelled = hop_air_identify(&report->base, &label);
    if (labelled && !count->found)
        adopt(count, start, report, label);
    if (!count->found || report->mode != count->shape.mode ||
        report->base.size != count->shape.base_size ||
        report->extra.size != count->shape.extra_size)
        return -1;
    if (!labelled) {
        double steps = (double)(start - count->latest_start) / (double)count->latest.interval;
        bool on_time = !report->base.passed && fabs(steps - round(steps)) < STRAY_MAX;
        return on_time ? count->latest.number + llround(steps) : -1;
    }
    if (label.total != count->latest.total || label.interval != count->latest.interval ||
        label.number < count->next)
        return -1;
    count->latest = label;
    count->latest_start = start;
    return label.number;
}

static void add_heard(hop_air_totals *totals, const hop_modem_packet *sent,
                      const hop_modem_report *report)
{
    hop_ber_count_heard(&totals->layers, sent, report);
    totals->snr_sum_db += report->snr_db;
    totals->offset_sum += report->carrier_offset;
}

void hop_air_count_burst(hop_air_count *count, hop_time start, const hop_modem_report *report)
{
    int64_t number = place(count, start, report);
    if (number < count->next) {
        count->all.others++;
        count->recent.others++;
        return;
    }
    miss_until(count, number);
    if (number >= count->end)
        return;
    uint8_t bytes[2 * HOP_MODEM_BYTES_MAX];
    hop_modem_packet sent = count->shape;
    sent.base = bytes;
    sent.extra = bytes + sent.base_size;
    hop_air_label label = count->latest;
    label.number = count->next++;
    hop_air_fill(label, bytes, sent.base_size + sent.extra_size);
    add_heard(&count->all, &sent, report);
    add_heard(&count->recent, &sent, report);
}

void hop_air_count_time(hop_air_count *count, hop_time now)
{
    if (count->found)
        miss_until(count, count->latest.number +
                              (now - GRACE - count->latest_start) / count->latest.interval);
}
