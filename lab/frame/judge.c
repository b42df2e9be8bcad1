/* Reduces each part of a burst to one effective SINR, and draws against that part's curve. */
#include "lab/frame/judge.h"

#include "core/numeric.h"
#include "lab/ber/theory.h"

#define CERTAIN_SPREADS 6 /* from a curve's middle, beyond which a draw is not worth making */
#define RAW_LOWEST_DB (-10.0)
#define RAW_STEP_DB 0.25
#define FEW_ERRORS 12 /* up to this mean a count is Poisson, and above it normal */

#define JAMMED_POWER 2.5 /* times what a block should have, as in phy/receive/payload.c */
#define ALMOST_ALL (1 - 1e-9)

enum { DRAW_OPENING, DRAW_PAYLOAD };

static const hop_curves *const curves = &hop_measured_curves;

bool hop_burst_form_of(const hop_header *header, hop_burst_form *form)
{
    if (!hop_layout_of(header, &form->layout))
        return false;
    form->layered = header->mode == HOP_MODE_LAYERED;
    for (hop_layer_kind kind = 0; kind < HOP_LAYER_KINDS; kind++)
        form->layers[kind] = hop_layer_curve_of(curves, header, &form->layout, kind);
    return true;
}

void hop_judge_init(hop_judge *judge, double theta_degrees)
{
    static const hop_mode plain[HOP_PLANES_MAX] = {HOP_MODE_BPSK, HOP_MODE_QPSK, HOP_MODE_8PSK};
    for (size_t level = 0; level < HOP_RAW_LEVELS; level++) {
        double snr_db = RAW_LOWEST_DB + RAW_STEP_DB * (double)level;
        for (size_t i = 0; i < HOP_PLANES_MAX; i++)
            judge->raw_ber[i][level] = (float)hop_uncoded_ber(plain[i], snr_db);
        judge->raw_ber[HOP_PLANES_MAX + HOP_BASE_LAYER][level] =
            (float)hop_merged_ber(theta_degrees, snr_db);
        judge->raw_ber[HOP_PLANES_MAX + HOP_EXTRA_LAYER][level] =
            (float)hop_third_bit_ber(theta_degrees, snr_db);
    }
}

double hop_least_audible_snr(void)
{
    return hop_from_db(curves->opening.middle - CERTAIN_SPREADS * curves->opening.spread);
}

/* Near enough to normal, and far quicker: the sum of four uniform draws. */
static double draw_deviation(hop_random *random)
{
    uint64_t bits = hop_random_bits(random), sum = 0;
    for (int part = 0; part < 4; part++, bits >>= 16)
        sum += bits & UINT16_MAX;
    return ((double)sum / UINT16_MAX - 2) * sqrt(3);
}

static bool passes(hop_curve curve, double level, hop_random *random)
{
    double draw = hop_unit_interval(hop_random_bits(random));
    if (fabs(level - curve.middle) > CERTAIN_SPREADS * curve.spread)
        return level > curve.middle;
    return draw < hop_curve_chance(curve, level);
}

static double quick_db(double ratio)
{
    return (10 / M_LN10) * logf((float)ratio);
}

typedef struct {
    double from, until; /* symbols */
} part;

/* A stretch of a part over which the interference is steady. Walk from a zeroed one. */
typedef struct {
    size_t next_step;
    double share, power;
} piece;

static bool next_piece(const hop_exposure *exposure, part of, piece *at)
{
    while (at->next_step <= exposure->step_count) {
        size_t step = at->next_step++;
        double from = step ? HOP_MAX(exposure->steps[step - 1].from, of.from) : of.from;
        double until =
            step < exposure->step_count ? HOP_MIN(exposure->steps[step].from, of.until) : of.until;
        if (until > from) {
            at->share = (until - from) / (of.until - of.from);
            at->power = step ? exposure->steps[step - 1].power : 0;
            return true;
        }
    }
    return false;
}

static double sinr_under(const hop_exposure *exposure, double power, hop_harm harm)
{
    return exposure->snr /
           (1 + exposure->jamming.noise + harm.tone * exposure->jamming.tone + harm.burst * power);
}

static double mean_power(const hop_exposure *exposure, part of)
{
    double mean = 0;
    for (piece at = {0}; next_piece(exposure, of, &at);)
        mean += at.share * at.power;
    return mean;
}

/* The search and the header weigh all their symbols alike, so the mean interference counts. */
bool hop_judge_opening(const hop_exposure *exposure)
{
    hop_random random = {hop_hash(exposure->key, DRAW_OPENING)};
    double power = mean_power(exposure, (part){HOP_HEADER_AT, HOP_PAYLOAD_AT});
    double in_preamble = mean_power(exposure, (part){HOP_PREAMBLE_AT, HOP_HEADER_AT});
    if (in_preamble > power)
        power = fmax(power, in_preamble / hop_from_db(curves->preamble_margin_db));
    return passes(curves->carrier, -100 * fabs(exposure->carrier_offset), &random) &&
           passes(curves->opening, quick_db(sinr_under(exposure, power, curves->opening_harm)),
                  &random);
}

/* The receiver sets aside the blocks that are under more interference than this. */
static double bearable_power(const hop_exposure *exposure)
{
    double in_opening = mean_power(exposure, (part){HOP_PREAMBLE_AT, HOP_PAYLOAD_AT});
    double expected = exposure->snr + 1 + exposure->jamming.noise + in_opening;
    return in_opening + (JAMMED_POWER - 1) * expected;
}

/* What it does not set aside it weighs alike, so that counts as one piece, of the mean power. */
static piece unjammed_piece(const hop_exposure *exposure, part of, double bearable)
{
    double share = 0, energy = 0;
    for (piece at = {0}; next_piece(exposure, of, &at);) {
        if (at.power <= bearable) {
            share += at.share;
            energy += at.share * at.power;
        }
    }
    return (piece){.share = share, .power = share > 0 ? energy / share : 0};
}

/*
 * The steady SINR that leaves a codeword as much information. A symbol is taken to lack the share
 * exp(-SINR / scale) of it, with the scale at which the curve's middle lacks what erasure may take.
 */
static double effective_sinr(const hop_exposure *exposure, const hop_layer_curve *layer, part word,
                             double bearable)
{
    hop_harm harm = layer->tolerance.harm;
    piece rest = unjammed_piece(exposure, word, bearable);
    if (rest.share > ALMOST_ALL)
        return sinr_under(exposure, rest.power, harm);
    double scale = hop_from_db(layer->curve.middle) / -logf(layer->tolerance.erasure);
    double lacking = rest.share * exp(-sinr_under(exposure, rest.power, harm) / scale);
    for (piece at = {0}; next_piece(exposure, word, &at);)
        if (at.power > bearable)
            lacking += at.share * exp(-sinr_under(exposure, at.power, harm) / scale);
    return -scale * log(HOP_MIN(lacking, 1));
}

static part payload_of(const hop_exposure *exposure)
{
    return (part){HOP_PAYLOAD_AT, HOP_PREAMBLE_AT + (double)exposure->form->layout.symbols};
}

static bool layer_passes(const hop_exposure *exposure, const hop_layer_curve *layer,
                         double bearable, hop_random *random)
{
    part payload = payload_of(exposure);
    double length = (payload.until - payload.from) / (double)layer->codewords;
    for (size_t i = 0; i < layer->codewords; i++) {
        double from = payload.from + (double)i * length;
        double sinr = effective_sinr(exposure, layer, (part){from, from + length}, bearable);
        if (!passes(layer->curve, quick_db(sinr), random))
            return false;
    }
    return true;
}

/* What the matched filter passes of another burst, at a random delay: 1 - roll-off / 4. */
static const hop_harm as_measured = {.burst = 1 - HOP_PULSE_ROLL_OFF / 4, .tone = 1};

static double raw_ber_at(const float *rates, double snr_db)
{
    double place = HOP_CLAMP((snr_db - RAW_LOWEST_DB) / RAW_STEP_DB, 0, HOP_RAW_LEVELS - 2);
    size_t level = (size_t)place;
    return rates[level] + (rates[level + 1] - rates[level]) * (place - (double)level);
}

static uint32_t draw_count(double mean, hop_random *random)
{
    if (mean > FEW_ERRORS)
        return (uint32_t)lround(fmax(mean + sqrt(mean) * draw_deviation(random), 0));
    double draw = hop_unit_interval(hop_random_bits(random));
    if (draw < 1 - mean)
        return 0;
    uint32_t count = 0;
    for (double chance = exp(-mean); draw > chance && chance > 0; chance *= mean / ++count)
        draw -= chance;
    return count;
}

static hop_bit_count count_bits(const hop_judge *judge, const hop_exposure *exposure,
                                hop_layer_kind kind, hop_random *random)
{
    const hop_layout *layout = &exposure->form->layout;
    const hop_layer_shape *shape = kind == HOP_BASE_LAYER ? &layout->base : &layout->extra;
    const float *rates =
        judge->raw_ber[exposure->form->layered ? HOP_PLANES_MAX + kind : shape->planes - 1];
    double ber = 0;
    for (piece at = {0}; next_piece(exposure, payload_of(exposure), &at);)
        ber += at.share * raw_ber_at(rates, quick_db(sinr_under(exposure, at.power, as_measured)));
    uint32_t bits = (uint32_t)(shape->symbols * shape->planes);
    return (hop_bit_count){bits, draw_count(ber * bits, random)};
}

static double apparent_sinr(const hop_exposure *exposure, double bearable)
{
    part whole = {HOP_PREAMBLE_AT, payload_of(exposure).until};
    return sinr_under(exposure, unjammed_piece(exposure, whole, bearable).power, as_measured);
}

/* The timing comes from the opening alone; the other two improve with the burst's length. */
static void estimate(const hop_exposure *exposure, double bearable, hop_random *random,
                     hop_verdict *verdict)
{
    double snr_db = quick_db(apparent_sinr(exposure, bearable));
    hop_accuracy accuracy = hop_accuracy_at(curves, snr_db);
    double shortness = HOP_REFERENCE_SYMBOLS / (double)exposure->form->layout.symbols;
    verdict->snr_db = snr_db + accuracy.snr_bias_db +
                      accuracy.snr_spread_db * sqrt(shortness) * draw_deviation(random);
    verdict->timing_error = accuracy.timing_spread * draw_deviation(random);
    verdict->carrier_offset = exposure->carrier_offset +
                              1e-6 * accuracy.carrier_spread * shortness * draw_deviation(random);
}

/* The third bit means nothing without its quadrant, so the extra layer needs the base. */
hop_verdict hop_judge_payload(const hop_judge *judge, const hop_exposure *exposure)
{
    hop_random random = {hop_hash(exposure->key, DRAW_PAYLOAD)};
    hop_verdict verdict = {0};
    double bearable = bearable_power(exposure);
    estimate(exposure, bearable, &random, &verdict);
    for (hop_layer_kind kind = 0; kind < HOP_LAYER_KINDS; kind++) {
        const hop_layer_curve *layer = &exposure->form->layers[kind];
        if (layer->codewords == 0 || !layer_passes(exposure, layer, bearable, &random))
            break;
        verdict.passed[kind] = true;
        verdict.counts[kind] = count_bits(judge, exposure, kind, &random);
    }
    return verdict;
}
