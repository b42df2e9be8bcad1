/* Turns a level into a trial for the probe, and its result into an outcome for the fit. */
#include "lab/frame/measure/experiment.h"

#include "core/numeric.h"
#include "lab/frame/measure/fit.h"
#include "lab/frame/measure/probe.h"

#define STRONG_DB 35.0
#define ERASING_DB 10.0       /* above the signal */
#define CARRIER_TEST_DB 12.0  /* a working link's SNR */
#define USUAL_OFFSET_MAX 0.02 /* cycles a symbol */

typedef struct {
    const hop_experiment *experiment;
    hop_probe *probe;
    double end; /* of the burst's last symbol */
} bench;

static hop_trial trial_in_noise(double snr_db, hop_random *random)
{
    return (hop_trial){snr_db, .carrier_offset =
                                   hop_random_between(random, -USUAL_OFFSET_MAX, USUAL_OFFSET_MAX)};
}

static hop_intruder intruder_at(const bench *self, double level)
{
    hop_intruder intruder = {HOP_INTRUDING_BURST, STRONG_DB - level, 0, self->end};
    hop_variable variable = self->experiment->variable;
    if (variable == HOP_VARY_TONE)
        intruder.kind = HOP_INTRUDING_TONE;
    if (variable == HOP_VARY_PREAMBLE)
        intruder.until = HOP_HEADER_AT;
    if (variable == HOP_VARY_ERASURE) {
        intruder.snr_db = STRONG_DB + ERASING_DB;
        intruder.from = self->end - (self->end - HOP_PAYLOAD_AT) / hop_from_db(fmax(level, 0));
    }
    return intruder;
}

static hop_trial trial_at(const bench *self, double level, hop_random *random)
{
    if (self->experiment->variable == HOP_VARY_NOISE)
        return trial_in_noise(level, random);
    if (self->experiment->variable == HOP_VARY_CARRIER)
        return (hop_trial){CARRIER_TEST_DB, .carrier_offset = fmin(level, 0) / 100};
    hop_trial trial = trial_in_noise(STRONG_DB, random);
    trial.intruder = intruder_at(self, level);
    return trial;
}

static hop_trial_outcome run_trial(void *context, double level, hop_random *random)
{
    const bench *self = context;
    hop_trial trial = trial_at(self, level, random);
    hop_trial_result result = hop_probe_send(self->probe, &trial, random);
    const bool passed[] = {[HOP_WATCH_OPENING] = result.heard,
                           [HOP_WATCH_BASE] = result.passed[HOP_BASE_LAYER],
                           [HOP_WATCH_EXTRA] = result.passed[HOP_EXTRA_LAYER]};
    hop_watched watched = self->experiment->watched;
    if (watched != HOP_WATCH_OPENING && !passed[watched - 1])
        return HOP_TRIAL_VOID;
    return passed[watched] ? HOP_TRIAL_PASSED : HOP_TRIAL_FAILED;
}

bool hop_measure_curve(const hop_experiment *experiment, hop_curve *curve)
{
    hop_layout layout;
    if (!hop_layout_of(&experiment->header, &layout))
        return false;
    bench self = {experiment, hop_probe_create(&experiment->header),
                  HOP_PREAMBLE_AT + (double)layout.symbols};
    if (!self.probe)
        return false;
    hop_random random = hop_random_stream(experiment->seed, "curve", 0);
    *curve = hop_fit_curve(run_trial, &self, experiment->trials, &random);
    hop_probe_destroy(self.probe);
    return true;
}

/* Where the reference burst would fail, one as long in a hardier mode stands in for it. */
static hop_header reference_for(double snr_db)
{
    if (snr_db < hop_base_snr_db(HOP_MODE_QPSK_1_2, 0))
        return (hop_header){HOP_MODE_BPSK_1_2,
                            .base_size = (HOP_REFERENCE_BYTES - HOP_CRC_BYTES) / 2};
    return (hop_header){HOP_MODE_QPSK_1_2, .base_size = HOP_REFERENCE_BYTES};
}

bool hop_measure_accuracy(double snr_db, size_t trials, uint64_t seed, hop_accuracy *accuracy)
{
    hop_header header = reference_for(snr_db);
    hop_probe *probe = hop_probe_create(&header);
    if (!probe)
        return false;
    hop_random random = hop_random_stream(seed, "accuracy", 0);
    double count = 0, bias = 0, snr_squares = 0, timing_squares = 0, carrier_squares = 0;
    for (size_t i = 0; i < trials; i++) {
        hop_trial trial = trial_in_noise(snr_db, &random);
        hop_trial_result result = hop_probe_send(probe, &trial, &random);
        if (!result.passed[HOP_BASE_LAYER])
            continue;
        count++;
        bias += result.snr_db - snr_db;
        snr_squares += pow(result.snr_db - snr_db, 2);
        timing_squares += pow(result.timing_error, 2);
        carrier_squares += pow(result.carrier_error, 2);
    }
    hop_probe_destroy(probe);
    count = fmax(count, 1);
    *accuracy = (hop_accuracy){
        (float)(bias / count), (float)sqrt(fmax(snr_squares / count - pow(bias / count, 2), 0)),
        (float)sqrt(timing_squares / count), (float)(1e6 * sqrt(carrier_squares / count))};
    return true;
}
