/* Fading against Rice's formulas. The envelope is taken over its root mean square. */
#include "tests/lab/scene.h"

#define LINKS 150
#define STEPS 4000
#define STEP (HOP_SECOND / 2500)
#define FIELD(keys) "nodes: 151\nchannel: {" LEVEL_FIELD ", " keys "}"
#define HERTZ_AT_ONE_METRE_A_SECOND (915e6 / 299792458)

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; k < 60; k++)
        sum += term *= x * x / (4.0 * k * k);
    return sum;
}

/* With K = 0 it is Rayleigh's. */
static double rice_density(double k, double envelope)
{
    return 2 * (k + 1) * envelope * exp(-k - (k + 1) * envelope * envelope) *
           bessel_i0(2 * envelope * sqrt(k * (k + 1)));
}

static double rice_below(double k, double envelope)
{
    double sum = 0;
    for (int i = 0; i < 1000; i++)
        sum += rice_density(k, envelope * (i + 0.5) / 1000);
    return sum * envelope / 1000;
}

/* Watches the first node's links from `start` on, and closes the scene. */
static void check_fades(scene in, hop_time start, double k, double doppler_hz)
{
    const double levels[] = {0.3, 0.6, 1, 1.4}, samples = LINKS * STEPS;
    double below[HOP_COUNT(levels)] = {0}, fades[HOP_COUNT(levels)] = {0};
    double before[LINKS] = {0}, power = 0;
    for (hop_time step = 0; step < STEPS; step++) {
        hop_hearings heard = hop_earshot_find(in.earshot, 0, start + step * STEP);
        REQUIRE(heard.count == LINKS);
        for (size_t link = 0; link < LINKS; link++) {
            double envelope = sqrt(heard.items[link].snr);
            for (size_t i = 0; i < HOP_COUNT(levels); i++) {
                below[i] += envelope < levels[i];
                fades[i] += envelope < levels[i] && before[link] >= levels[i];
            }
            before[link] = envelope;
            power += envelope * envelope;
        }
    }
    ASSERT_NEAR(power / samples, 1, 0.02);
    for (size_t i = 0; i < HOP_COUNT(levels); i++) {
        double share = rice_below(k, levels[i]), step_s = hop_to_seconds(STEP);
        double rate = sqrt(M_PI / (2 * (k + 1))) * doppler_hz * rice_density(k, levels[i]);
        ASSERT_NEAR(below[i] / samples, share, 0.015);
        ASSERT_NEAR(fades[i] / (samples * step_s) / rate, 1, 0.08);
        ASSERT_NEAR(below[i] * step_s / fades[i] / (share / rate), 1, 0.08);
    }
    close_scene(in);
}

TEST(rayleigh_fades_are_as_deep_frequent_and_long_as_theory_says_even_after_a_year)
{
    check_fades(open_scene(FIELD("fading: rayleigh, doppler: 50Hz"), NULL), 0, 0, 50);
    check_fades(open_scene(FIELD("fading: rayleigh, doppler: 50Hz"), NULL), 31536000 * HOP_SECOND,
                0, 50);
}

TEST(so_are_rician_fades)
{
    check_fades(open_scene(FIELD("fading: rician, k_factor: 5dB, doppler: 50Hz"), NULL), 0,
                hop_from_db(5), 50);
}

TEST(doppler_is_speed_over_wavelength)
{
    scene in = open_scene(FIELD("fading: rayleigh, doppler: 0"), "radio.frequency=1830MHz");
    drive(in, 0, 10);
    check_fades(in, 0, 0, 2 * 10 * HERTZ_AT_ONE_METRE_A_SECOND);
}

TEST(the_speeds_of_two_ends_add_as_squares)
{
    scene in = open_scene(FIELD("fading: rayleigh, doppler: 0"), NULL);
    for (size_t node = 0; node <= LINKS; node++)
        drive(in, node, node ? 12 : 16);
    check_fades(in, 0, 0, 20 * HERTZ_AT_ONE_METRE_A_SECOND);
}

TEST(a_fade_is_the_same_both_ways_and_holds_still_when_the_node_stops)
{
    scene in = open_scene("nodes: 2\nchannel: {links: [{between: [1, 2], snr: 0}], "
                          "fading: rayleigh, doppler: 0}",
                          NULL);
    set_track(in, 1, (hop_waypoint[]){{0}, {.time = HOP_SECOND, .at = {20, 0}}}, 2);
    double moving = hop_earshot_find(in.earshot, 0, HOP_SECOND - 1000).items[0].snr;
    CU_ASSERT(hop_earshot_find(in.earshot, 1, HOP_SECOND - 1000).items[0].snr == moving);
    ASSERT_NEAR(hop_earshot_find(in.earshot, 0, 9 * HOP_SECOND).items[0].snr, moving, 2e-3);
    close_scene(in);
}

TEST(taps_share_the_power_by_level_and_fade_apart)
{
    scene in = open_scene("nodes: 2\nchannel: {links: [{between: [1, 2], snr: 0, delay: 1us}],"
                          " fading: rayleigh, doppler: 100,"
                          " taps: [{level: 0}, {delay: 2us, level: -6.0206dB}]}",
                          NULL);
    hop_hearing heard = hop_earshot_find(in.earshot, 0, 0).items[0];
    hop_ray direct = hop_world_ray(in.world, 0, &heard, 0);
    hop_ray echo = hop_world_ray(in.world, 0, &heard, 1);
    ASSERT_EQUAL(echo.delay, 3000);
    double first = 0, second = 0;
    double complex cross = 0;
    for (hop_time time = 0; time < 100 * HOP_SECOND; time += HOP_SECOND / 317) {
        double complex a = hop_world_gain(in.world, &direct, time);
        double complex b = hop_world_gain(in.world, &echo, time);
        double both = pow(cabs(a), 2) + pow(cabs(b), 2);
        REQUIRE(fabs(hop_earshot_find(in.earshot, 0, time).items[0].snr - both) < 1e-9);
        first += pow(cabs(a), 2) / 31700;
        second += pow(cabs(b), 2) / 31700;
        cross += a * conj(b) / 31700;
    }
    ASSERT_NEAR(first, 0.8, 0.02);
    ASSERT_NEAR(second, 0.2, 0.005);
    ASSERT_RANGE(cabs(cross), 0, 0.02);
    close_scene(in);
}
