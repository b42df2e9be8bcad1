/* Rate adaptation: thresholds from the slot plan, with hysteresis and an outer loop on losses. */
#include "mac/rate.h"

#include "core/numeric.h"

enum {
    STAYS_WEAK_FRAMES = 50, /* ample time for a handoff, or for a short fade to pass */
    BASE_AT_RISK_FRAMES = 10,
};

static const float step_up_db = 0.6f; /* margins over a mode's threshold, to enter and to stay */
static const float stay_db = 0.1f;
static const float bulk_daring_db = 1; /* a faster mode gains more than its first losses cost */
static const float layer_margin_db = 1;

/* These balance at one loss in six, so that collisions and random loss do not slow a link. */
static const float loss_penalty_db = 0.25f;
static const float success_credit_db = 0.05f;
static const float penalty_limit_db = 3;

hop_rate hop_rate_start(const hop_mac_config *config)
{
    hop_mode bulk = config->mode_is_fixed ? config->fixed_mode : HOP_MODE_QPSK_1_2;
    return (hop_rate){
        .mode = HOP_MIN(bulk, HOP_MODE_QPSK_1_2), .bulk_mode = bulk, .starved_since = HOP_NEVER};
}

static hop_mode fastest_mode(const hop_slot_plan *plan, hop_mode present, float snr_db)
{
    hop_mode best = HOP_MODE_BPSK_1_2;
    for (hop_mode mode = HOP_MODE_QPSK_1_2; mode <= HOP_MODE_8PSK_5_6; mode++) {
        float needed_db = plan->needed_snr_db[mode] + (mode > present ? step_up_db : stay_db);
        if (snr_db >= needed_db && plan->room[mode][0].base_bytes > plan->room[best][0].base_bytes)
            best = mode;
    }
    return best;
}

void hop_rate_on_report(hop_rate *rate, const hop_mac_config *config, hop_time now, float snr_db)
{
    rate->snr_db = snr_db;
    if (!config->adapt)
        return;
    snr_db += (float)rate->boost_db;
    float trusted_db = snr_db - rate->penalty_db;
    rate->mode = fastest_mode(&config->plan, rate->mode, trusted_db);
    rate->bulk_mode = fastest_mode(&config->plan, rate->bulk_mode, trusted_db + bulk_daring_db);
    if (snr_db < config->plan.extra_snr_db - layer_margin_db)
        rate->starved_since = hop_earlier(rate->starved_since, now);
    else if (snr_db > config->plan.extra_snr_db)
        rate->starved_since = HOP_NEVER;
}

void hop_rate_on_grant(hop_rate *rate, const hop_mac_config *config, hop_time now,
                       unsigned boost_db)
{
    if (boost_db == rate->boost_db)
        return;
    rate->boost_db = boost_db;
    hop_rate_on_report(rate, config, now, rate->snr_db);
}

void hop_rate_on_outcome(hop_rate *rate, bool arrived)
{
    rate->losses = (uint16_t)(rate->losses << 1 | !arrived);
    float penalty_db = rate->penalty_db + (arrived ? -success_credit_db : loss_penalty_db);
    rate->penalty_db = HOP_CLAMP(penalty_db, 0, penalty_limit_db);
}

bool hop_rate_is_marginal(const hop_mac_config *config, float snr_db)
{
    return config->adapt && snr_db < config->plan.needed_snr_db[HOP_MODE_QPSK_1_2] + step_up_db;
}

void hop_rate_on_silence(hop_rate *rate, const hop_mac_config *config)
{
    if (!config->adapt)
        return;
    bool marginal =
        hop_rate_is_marginal(config, rate->snr_db + (float)rate->boost_db - penalty_limit_db);
    rate->mode = rate->bulk_mode = marginal ? HOP_MODE_BPSK_1_2 : HOP_MODE_QPSK_1_2;
}

hop_mode hop_rate_robust_mode(const hop_rate *rate)
{
    return rate->mode == HOP_MODE_BPSK_1_2 ? HOP_MODE_BPSK_1_2 : HOP_MODE_QPSK_1_2;
}

bool hop_rate_bears(const hop_rate *rate, const hop_mac_config *config, hop_mode mode)
{
    const hop_slot_plan *plan = &config->plan;
    if (mode != HOP_MODE_LAYERED)
        return plan->needed_snr_db[mode] <= plan->needed_snr_db[rate->mode];
    float needed_db = config->merging ? plan->needed_snr_db[mode] : plan->extra_snr_db;
    return rate->snr_db + (float)rate->boost_db >= needed_db + layer_margin_db;
}

bool hop_rate_keeps_layers(const hop_rate *rate, const hop_mac_config *config, hop_time now)
{
    if (rate->starved_since == HOP_NEVER)
        return true;
    bool base_safe = hop_rate_bears(rate, config, HOP_MODE_LAYERED);
    hop_time patience =
        (base_safe ? STAYS_WEAK_FRAMES : BASE_AT_RISK_FRAMES) * hop_frame_length(&config->plan);
    return now - rate->starved_since < patience;
}
