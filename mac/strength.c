/* Smooths each burst's SNR, and raises and clears the warning with hysteresis. */
#include "mac/strength.h"

#include "core/numeric.h"

enum {
    SMOOTHING_FRAMES = 2, /* with 20 ms frames, this lags a 25 dB/s fade by 1 dB */
    EXTRA_MEMORY_FRAMES = 25,
    EXTRAS_LOST_FOR_WARNING = 2,
};

static const float level_db = 1.5f;
static const float level_hysteresis_db = 0.5f;
static const float warning_hysteresis_db = 1.5f;

float hop_quality_snr_db(uint8_t level)
{
    return level_db * ((float)level + 0.5f);
}

uint8_t hop_quality_of(float snr_db, uint8_t level)
{
    if (fabsf(snr_db - hop_quality_snr_db(level)) < level_db / 2 + level_hysteresis_db)
        return level;
    return (uint8_t)HOP_CLAMP(snr_db / level_db, 0, HOP_QUALITY_MAX);
}

static void smooth(hop_strength *strength, const hop_reception *reception, hop_time frame)
{
    float snr_db = isnan(reception->snr_db) ? 0 : HOP_CLAMP(reception->snr_db, -20, 60);
    float gap = (float)hop_later(reception->start - strength->heard_at, 0);
    float weight = gap / (gap + (float)(SMOOTHING_FRAMES * frame));
    /* No single burst, perhaps grazed by another, counts for more than half. */
    weight = strength->known ? HOP_MIN(weight, 0.5f) : 1;
    strength->snr_db += weight * (snr_db - strength->snr_db);
    strength->heard_at = reception->start;
    strength->known = true;
}

static void count_extras(hop_strength *strength, const hop_reception *reception, hop_time frame)
{
    if (reception->start - strength->extra_lost_at > EXTRA_MEMORY_FRAMES * frame)
        strength->lost_extras = 0;
    if (!reception->had_extra)
        return;
    bool lost = reception->layers.extra.size == 0;
    strength->lost_extras = (uint8_t)(strength->lost_extras << 1 | lost);
    if (lost)
        strength->extra_lost_at = reception->start;
}

void hop_strength_hear(hop_strength *strength, const hop_mac_config *config,
                       const hop_reception *reception)
{
    hop_time frame = hop_frame_length(&config->plan);
    smooth(strength, reception, frame);
    count_extras(strength, reception, frame);
    hop_link_quality *quality = &strength->quality;
    quality->quality = hop_quality_of(strength->snr_db, quality->quality);
    float margin_db = strength->snr_db - config->warning_snr_db;
    if (quality->weak)
        quality->weak = margin_db < warning_hysteresis_db || strength->lost_extras;
    else
        quality->weak =
            margin_db < 0 || (strength->lost_extras &&
                              __builtin_popcount(strength->lost_extras) >= EXTRAS_LOST_FOR_WARNING);
}
