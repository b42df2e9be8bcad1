/* Holds the frame channel's curves to the real modem, at points that lie between their anchors. */
#include <stdio.h>
#include <string.h>

#include "core/numeric.h"
#include "lab/frame/measure/experiment.h"
#include "lab/frame/measure/fit.h"
#include "lab/frame/measure/survey.h"
#include "tests/support/test.h"

#define TOLERANCE_DB 0.25
#define SEED 77 /* not one that the curves were measured with */

static const hop_curves *const curves = &hop_measured_curves;

static hop_curve measured(hop_header header, hop_variable variable, hop_watched watched,
                          size_t trials)
{
    hop_curve curve;
    REQUIRE(hop_measure_curve(&(hop_experiment){header, variable, watched, trials, SEED}, &curve));
    return curve;
}

/* The SNR at which the stored curves let half of such layers pass. */
static double stored_middle_db(const hop_header *header, hop_layer_kind kind)
{
    hop_layout layout;
    REQUIRE(hop_layout_of(header, &layout));
    hop_layer_curve layer = hop_layer_curve_of(curves, header, &layout, kind);
    double snr_db = layer.curve.middle;
    while (pow(hop_curve_chance(layer.curve, snr_db), (double)layer.codewords) < 0.5)
        snr_db += 0.005;
    return snr_db;
}

static bool is_fresh(double stored_db, double measured_db)
{
    return fabs(stored_db - measured_db) < TOLERANCE_DB;
}

static void expect_fresh(const char *what, double stored_db, double measured_db)
{
    if (!is_fresh(stored_db, measured_db))
        printf("\n%s: stored %.2f dB, measured %.2f dB. If the modem has changed, run "
               "`cmake --build build --target curves`.\n",
               what, stored_db, measured_db);
    CU_ASSERT(is_fresh(stored_db, measured_db));
    CU_ASSERT_FALSE(is_fresh(stored_db + 0.5, measured_db));
    CU_ASSERT_FALSE(is_fresh(stored_db - 0.5, measured_db));
}

static void expect_fresh_layer(hop_header header, hop_layer_kind kind, size_t trials)
{
    hop_watched watched = kind == HOP_BASE_LAYER ? HOP_WATCH_BASE : HOP_WATCH_EXTRA;
    expect_fresh(hop_mode_name(header.mode), stored_middle_db(&header, kind),
                 measured(header, HOP_VARY_NOISE, watched, trials).middle);
}

TEST(every_plain_mode_is_fresh_and_half_a_decibel_would_show)
{
    static const size_t sizes[HOP_MODE_COUNT] = {50, 24, 100, 12, 140, 300, 0, 40, 100, 250};
    for (hop_mode mode = 0; mode < HOP_MODE_COUNT; mode++)
        if (sizes[mode])
            expect_fresh_layer((hop_header){mode, .base_size = sizes[mode]}, HOP_BASE_LAYER, 400);
}

TEST(the_longest_burst_follows_from_its_codewords)
{
    expect_fresh_layer((hop_header){HOP_MODE_8PSK_2_3, .base_size = 2048}, HOP_BASE_LAYER, 60);
}

TEST(both_layers_are_fresh_at_other_angles_and_when_stretched)
{
    static const hop_header headers[] = {{HOP_MODE_LAYERED, 15, 70, 30},
                                         {HOP_MODE_LAYERED, 10, 200, 20},
                                         {HOP_MODE_LAYERED, 19, 50, 50}};
    for (size_t i = 0; i < HOP_COUNT(headers); i++)
        for (hop_layer_kind kind = 0; kind < HOP_LAYER_KINDS; kind++)
            expect_fresh_layer(headers[i], kind, 300);
}

TEST(the_opening_is_fresh)
{
    const hop_header header = {HOP_MODE_QPSK_1_2, .base_size = 10};
    hop_curve opening = measured(header, HOP_VARY_NOISE, HOP_WATCH_OPENING, 1200);
    expect_fresh("opening", curves->opening.middle, opening.middle);
    ASSERT_NEAR(opening.spread / curves->opening.spread, 1, 0.2);
    ASSERT_NEAR(measured(header, HOP_VARY_CARRIER, HOP_WATCH_OPENING, 200).middle,
                curves->carrier.middle, 0.1);
    expect_fresh("preamble",
                 curves->opening.middle + hop_to_db(curves->opening_harm.burst) -
                     curves->preamble_margin_db,
                 measured(header, HOP_VARY_PREAMBLE, HOP_WATCH_OPENING, 800).middle);
}

TEST(the_harm_of_interference_is_fresh)
{
    const hop_header header = {HOP_MODE_QPSK_3_4, .base_size = HOP_REFERENCE_BYTES};
    hop_tolerance stored = curves->base_tolerance[header.mode];
    double middle_db = stored_middle_db(&header, HOP_BASE_LAYER);
    expect_fresh("burst", middle_db + hop_to_db(stored.harm.burst),
                 measured(header, HOP_VARY_BURST, HOP_WATCH_BASE, 300).middle);
    expect_fresh("tone", middle_db + hop_to_db(stored.harm.tone),
                 measured(header, HOP_VARY_TONE, HOP_WATCH_BASE, 300).middle);
    expect_fresh("erasure", -hop_to_db(stored.erasure),
                 measured(header, HOP_VARY_ERASURE, HOP_WATCH_BASE, 300).middle);
}

TEST(the_estimates_are_fresh)
{
    static const double levels_db[] = {-1, 11, 23};
    for (size_t i = 0; i < HOP_COUNT(levels_db); i++) {
        hop_accuracy now, stored = hop_accuracy_at(curves, levels_db[i]);
        REQUIRE(hop_measure_accuracy(levels_db[i], 300, SEED, &now));
        ASSERT_NEAR(now.snr_bias_db, stored.snr_bias_db, 0.25);
        ASSERT_NEAR(now.snr_spread_db, stored.snr_spread_db, 0.15);
        ASSERT_NEAR(now.timing_spread / stored.timing_spread, 1, 0.25);
    }
}

static hop_trial_outcome known_edge(void *context, double level, hop_random *random)
{
    const hop_curve *truth = context;
    if (hop_random_chance(random, 0.1))
        return HOP_TRIAL_VOID;
    return level > truth->middle + truth->spread * hop_random_normal(random) ? HOP_TRIAL_PASSED
                                                                             : HOP_TRIAL_FAILED;
}

TEST(the_fit_finds_a_known_curve)
{
    hop_curve truths[] = {{-6, 0.2f}, {21, 1.5f}};
    hop_random random = hop_random_stream(SEED, "fit", 0);
    for (size_t i = 0; i < HOP_COUNT(truths); i++) {
        hop_curve found = hop_fit_curve(known_edge, &truths[i], 2000, &random);
        ASSERT_NEAR(found.middle, truths[i].middle, 0.15 * truths[i].spread);
        ASSERT_NEAR(found.spread / truths[i].spread, 1, 0.15);
    }
}

TEST(the_stored_file_is_what_the_tool_writes)
{
    static char written[16384], stored[sizeof written];
    FILE *text = fmemopen(written, sizeof written - 1, "w");
    FILE *file = fopen(SOURCE_DIR "/lab/frame/measured.c", "re");
    REQUIRE(text && file);
    hop_survey_write(text, curves);
    CU_ASSERT(fread(stored, 1, sizeof stored - 1, file) > 0);
    fclose(text);
    fclose(file);
    CU_ASSERT_STRING_EQUAL(written, stored);
}

/* With no trials but the staircases, so only roughly. */
TEST(a_hasty_survey_finds_each_curve_where_it_is_stored)
{
    hop_curves hasty;
    REQUIRE(hop_survey_modem(0, &hasty, NULL));
    for (size_t size = 2; size < HOP_CURVE_SIZES; size++) {
        for (hop_mode mode = 0; mode < HOP_MODE_LAYERED; mode++)
            ASSERT_NEAR(hasty.plain[mode][size].middle, curves->plain[mode][size].middle, 1);
        for (hop_layer_kind kind = 0; kind < HOP_LAYER_KINDS; kind++)
            ASSERT_NEAR(hasty.layered[kind][0][1][size].middle,
                        curves->layered[kind][0][1][size].middle, 1);
    }
}
