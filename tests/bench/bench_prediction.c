/* The predictor's learning curve: how often it names the next virtual cluster, lap by lap. */
#include <stdio.h>

#include "core/numeric.h"
#include "lab/mobility/model.h"
#include "net/predict/predictor.h"

#define NODES 100
#define PLACES 5
#define GRID 200

static const unsigned spans[] = {1, 2, 5, 10, 20, 50, 100, 200, 250}; /* each one's last lap */

typedef struct {
    unsigned moves, foreseen;
} score;

/* A lap is a trip to each place and a stay there, so two waypoints a place. */
static void follow(const hop_track *track, score *scores)
{
    hop_predictor *predictor = hop_predictor_create(GRID);
    hop_time now = 0;
    for (size_t span = 0; predictor && span < HOP_COUNT(spans); span++) {
        size_t last = HOP_MIN(2 * PLACES * spans[span], track->count - 1);
        for (; now < track->points[last].time; now += HOP_SECOND) {
            hop_move move = hop_predictor_observe(predictor, now, hop_track_at(track, now).at);
            scores[span].moves += move != HOP_MOVE_NONE;
            scores[span].foreseen += move == HOP_MOVE_FORESEEN;
        }
    }
    hop_predictor_destroy(predictor);
}

static bool measure(const char *name, double deviation)
{
    hop_model model = {.kind = HOP_MODEL_HABITUAL,
                       .seed = 1,
                       .until = 1000000 * HOP_SECOND,
                       .area = {600, 600},
                       .speed = {1, 3},
                       .pause = {10, 60},
                       .habits = {.place_count = PLACES,
                                  .laps = spans[HOP_COUNT(spans) - 1],
                                  .deviation = deviation}};
    hop_node_id nodes[NODES];
    for (hop_node_id i = 0; i < NODES; i++)
        nodes[i] = i;
    hop_trace trace = {0};
    hop_error error;
    bool good = hop_model_generate(&model, nodes, NODES, &trace, &error);
    score scores[HOP_COUNT(spans)] = {0};
    for (size_t i = 0; good && i < NODES; i++)
        follow(&trace.tracks[i], scores);
    hop_trace_free(&trace);
    if (!good) {
        fprintf(stderr, "%s\n", error.message);
        return false;
    }
    printf("%-14s", name);
    for (size_t span = 0; span < HOP_COUNT(spans); span++)
        printf("%7.1f%%", 100.0 * scores[span].foreseen / scores[span].moves);
    putchar('\n');
    return true;
}

int main(void)
{
    printf("%-14s", "up to lap");
    for (size_t span = 0; span < HOP_COUNT(spans); span++)
        printf("%8u", spans[span]);
    putchar('\n');
    return !(measure("no deviation", 0) && measure("10% deviation", 0.1) &&
             measure("30% deviation", 0.3) && measure("random", 1));
}
