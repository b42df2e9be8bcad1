/* Drives the radio as a node would, and reads its counters. */
#include <inttypes.h>

#include "core/numeric.h"
#include "hw/wall_clock.h"
#include "lab/doctor/doctor.h"
#include "lab/text/quantity.h"

#define LISTENING HOP_SECOND
#define WALL_TIME_MAX (30 * HOP_SECOND) /* for any one wait on the radio's clock */
#define SETTLING (50 * HOP_MILLISECOND) /* for the radio's reports of late bursts */
#define PACE_TOLERANCE 0.1              /* of its clock against the host's, over so short a time */

enum { TRIAL_BURSTS = 20, SLOW_TRIAL_BURSTS = 3, BURST_SAMPLES = 256 };

typedef struct {
    hop_checkup *checkup;
    const hop_soapy_settings *settings;
    const atomic_bool *stop;
    hop_device *device;
    hop_device_block block; /* the latest */
    bool provoking;         /* late bursts, on purpose */
    hop_error error;
} examination;

static void note_remark(void *context, const char *remark)
{
    const examination *self = context;
    if (self->provoking)
        return;
    hop_checkup_add(self->checkup, "driver", "%s", remark);
    hop_checkup_advise(self->checkup, HOP_CHECK_WARNING, "%s", "");
}

/* Takes at least one block. */
static bool receive_for(examination *self, hop_time duration)
{
    hop_time until = self->block.until + duration;
    hop_time give_up = hop_wall_time() + duration + WALL_TIME_MAX;
    do {
        if (*self->stop)
            return hop_fail(&self->error, HOP_FAILED, "the check was interrupted");
        if (hop_wall_time() > give_up)
            return hop_fail(&self->error, HOP_FAILED, "the radio's clock has all but stopped");
        if (!self->device->receive(self->device, &self->block, &self->error))
            return false;
    } while (self->block.until < until);
    return true;
}

static void check_settings(examination *self)
{
    const hop_soapy_facts *facts = hop_soapy_facts_of(self->device);
    hop_checkup_add(self->checkup, "device", "%s through %s, driven as a %s radio", facts->hardware,
                    facts->driver, facts->kind);
    hop_checkup_add(self->checkup, "rate", "it samples at %.9g Msamples/s, for the modem's %.9g",
                    facts->device_rate / 1e6, self->settings->sample_rate / 1e6);
    hop_checkup_add(self->checkup, "read_back", "%s, receive gain %g dB; settings altered: %u",
                    hop_quantity_format(facts->frequency_hz, HOP_UNIT_HERTZ).text,
                    facts->rx_gain_db, facts->altered);
    if (facts->altered)
        hop_checkup_advise(self->checkup, HOP_CHECK_WARNING,
                           "ask for the values that the radio gave, above");
    hop_checkup_add(self->checkup, "time_stamps", "%s",
                    facts->has_clock ? "the radio has its own clock" : "the radio has none");
    if (!facts->has_clock)
        hop_checkup_advise(self->checkup, HOP_CHECK_WARNING,
                           "bursts are timed by the host: keep to radio.profile=hackrf");
}

static bool check_reception(examination *self)
{
    if (!receive_for(self, SETTLING))
        return false;
    hop_time wall_start = hop_wall_time(), start = self->block.until;
    if (!receive_for(self, LISTENING))
        return false;
    double pace = (double)(self->block.until - start) / (double)(hop_wall_time() - wall_start);
    hop_checkup_add(self->checkup, "clock", "it runs at %.2f times the host's", pace);
    if (fabs(pace - 1) > PACE_TOLERANCE)
        hop_checkup_advise(self->checkup, HOP_CHECK_WARNING,
                           "check radio.clock_source and its reference, and the host's load");
    const hop_soapy_counters *counters = hop_soapy_counters_of(self->device);
    hop_checkup_add(self->checkup, "overflows",
                    "%" PRIu64 " in %g s, which lost %" PRIu64 " samples; %" PRIu64 " stalls",
                    counters->overflows, hop_to_seconds(LISTENING), counters->lost_samples,
                    counters->restarts);
    if (counters->overflows || counters->restarts)
        hop_checkup_advise(self->checkup, HOP_CHECK_FAILED,
                           "give the radio a USB 3 port to itself and stop other work; for a USRP, "
                           "add num_recv_frames=256 to its line");
    return true;
}

static uint64_t transmit_faults(const examination *self)
{
    const hop_soapy_counters *counters = hop_soapy_counters_of(self->device);
    return counters->late_bursts + counters->underflows;
}

/* The lead counts from a block's start, the earliest moment at which a MAC asks for a burst. */
static bool try_lead(examination *self, hop_time lead, bool *punctual)
{
    static const float complex zeros[BURST_SAMPLES];
    uint64_t before = transmit_faults(self);
    for (int left = lead < SETTLING ? TRIAL_BURSTS : SLOW_TRIAL_BURSTS; left; left--) {
        double first = hop_to_seconds(self->block.from + lead) * self->settings->sample_rate;
        hop_device_samples burst = {llround(first), BURST_SAMPLES, zeros};
        if (!self->device->transmit(self->device, burst, &self->error) ||
            !receive_for(self, lead < SETTLING ? 2 * HOP_MILLISECOND : 2 * lead))
            return false;
    }
    if (!receive_for(self, lead + SETTLING))
        return false;
    *punctual = transmit_faults(self) == before;
    return true;
}

/* Works down from a long lead, and stops at the first that fails. */
static bool check_lead(examination *self)
{
    static const hop_time twelfths[] = {48, 24, 18, 12, 9, 6, 4, 3, 2, 1};
    hop_time given = self->settings->lead, least = HOP_NEVER;
    bool punctual = true;
    self->provoking = true;
    for (size_t i = 0; punctual && i < HOP_COUNT(twelfths); i++) {
        hop_time lead = given * twelfths[i] / 12;
        if (!try_lead(self, lead, &punctual))
            return false;
        least = punctual ? lead : least;
    }
    hop_checkup_add(self->checkup, "lead", "bursts are %s %g ms ahead, and the profile gives %g ms",
                    least == HOP_NEVER ? "late even" : "on time from",
                    hop_to_milliseconds(hop_earlier(least, given * twelfths[0] / 12)),
                    hop_to_milliseconds(given));
    if (least >= given)
        hop_checkup_advise(self->checkup, least > given ? HOP_CHECK_FAILED : HOP_CHECK_WARNING,
                           "raise radio.lead, and mend what the host's checks found");
    return true;
}

static bool examine(examination *self)
{
    check_settings(self);
    if (!check_reception(self))
        return false;
    if (!self->settings->receive_only)
        return check_lead(self);
    hop_checkup_add(self->checkup, "lead", "nothing was transmitted");
    hop_checkup_advise(self->checkup, HOP_CHECK_SKIPPED,
                       "to measure it, add --transmit and a frequency that you may use");
    return true;
}

void hop_doctor_radio(hop_checkup *checkup, hop_soapy_settings settings, const atomic_bool *stop)
{
    examination self = {.checkup = checkup, .settings = &settings, .stop = stop};
    settings.remarks = (hop_remark_sink){note_remark, &self};
    self.device = hop_soapy_open(&settings, &self.error);
    bool whole = self.device && examine(&self);
    if (self.device)
        self.device->close(self.device);
    if (whole)
        return;
    hop_checkup_add(checkup, self.device ? "streaming" : "device", "%s", self.error.message);
    hop_checkup_advise(checkup, HOP_CHECK_FAILED, "%s", "");
}
