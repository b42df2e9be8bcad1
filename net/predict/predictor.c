#include "net/predict/predictor.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

#define GAP (6 * HOP_UPDATE_INTERVAL)
#define BRANCHES 2    /* of each step of an outlook */
#define UNLIKELY 0.05 /* a way that is left out of an outlook */

struct hop_predictor {
    double grid;
    hop_trie updates, moves;
    hop_zone zone;
    hop_time seen, entered, updated;
    bool saw_entry; /* so that the length of this stay will be known */
};

hop_predictor *hop_predictor_create(double grid)
{
    hop_predictor *predictor = calloc(1, sizeof *predictor);
    if (predictor)
        predictor->grid = grid;
    return predictor;
}

void hop_predictor_destroy(hop_predictor *predictor)
{
    free(predictor);
}

static void update(hop_predictor *predictor, hop_time now)
{
    hop_trie_add(&predictor->updates, predictor->zone);
    predictor->updated = now;
}

static void enter(hop_predictor *predictor, hop_time now, hop_zone zone, bool saw_entry)
{
    predictor->zone = zone;
    predictor->entered = now;
    predictor->saw_entry = saw_entry;
    hop_trie_add(&predictor->moves, zone);
    update(predictor, now);
}

static hop_move move(hop_predictor *predictor, hop_time now, hop_zone zone)
{
    hop_trie *moves = &predictor->moves;
    hop_chance best;
    bool foreseen =
        hop_trie_successors(moves, &moves->context, &best, 1) && hop_zone_equal(best.zone, zone);
    if (predictor->saw_entry)
        hop_trie_note_stay(moves, hop_to_seconds(now - predictor->entered));
    enter(predictor, now, zone, true);
    return foreseen ? HOP_MOVE_FORESEEN : HOP_MOVE_UNFORESEEN;
}

hop_move hop_predictor_observe(hop_predictor *predictor, hop_time now, hop_position at)
{
    bool goes_on =
        predictor->moves.context.length && now >= predictor->seen && now - predictor->seen <= GAP;
    predictor->seen = now;
    if (!goes_on) {
        hop_trie_break(&predictor->updates);
        hop_trie_break(&predictor->moves);
        enter(predictor, now, hop_zone_nearest(predictor->grid, at), false);
        return HOP_MOVE_NONE;
    }
    hop_zone zone = hop_zone_follow(predictor->grid, predictor->zone, at);
    if (!hop_zone_equal(zone, predictor->zone))
        return move(predictor, now, zone);
    if (now - predictor->updated >= HOP_UPDATE_INTERVAL)
        update(predictor, now);
    return HOP_MOVE_NONE;
}

hop_zone hop_predictor_zone(const hop_predictor *predictor)
{
    return predictor->zone;
}

static hop_residence residence_after(const hop_predictor *predictor, const hop_context *context)
{
    hop_residence prior = {(float)HOP_STAY_PRIOR.seconds, (float)HOP_STAY_PRIOR.seconds};
    return hop_trie_residence(&predictor->moves, context, prior);
}

hop_stay hop_predictor_stay(const hop_predictor *predictor, hop_time now)
{
    const hop_trie *updates = &predictor->updates;
    hop_residence usual = residence_after(predictor, &predictor->moves.context);
    /* A stay near its usual end may yet last as long as stays vary; one far past it, longer. */
    double left = usual.mean - hop_to_seconds(now - predictor->entered);
    return (hop_stay){hop_trie_probability(updates, &updates->context, predictor->zone,
                                           HOP_STAY_PRIOR.probability),
                      fmax(fmax(left, -left / 2), fmax(usual.spread, 1))};
}

/* A step that an outlook might take, with the zones that would then lie behind. */
typedef struct {
    hop_outlook_step step;
    hop_context context;
} lead;

typedef struct {
    lead leads[BRANCHES * (HOP_OUTLOOK_STEPS + 1)];
    size_t count;
} frontier;

/* Adds the moves that may follow. `onward` is the step of each, but for its zone and own chance. */
static void branch(frontier *open, const hop_trie *moves, const hop_context *context,
                   hop_outlook_step onward)
{
    hop_chance chances[BRANCHES];
    size_t count = hop_trie_successors(moves, context, chances, BRANCHES);
    for (size_t i = 0; i < count; i++) {
        lead next = {onward, hop_context_after(*context, chances[i].zone)};
        next.step.zone = chances[i].zone;
        next.step.probability *= chances[i].probability;
        if (next.step.probability >= UNLIKELY)
            open->leads[open->count++] = next;
    }
}

static lead take_likeliest(frontier *open)
{
    lead *best = open->leads;
    for (size_t i = 1; i < open->count; i++)
        if (open->leads[i].step.probability > best->step.probability)
            best = &open->leads[i];
    lead taken = *best;
    *best = open->leads[--open->count];
    return taken;
}

hop_outlook hop_predictor_outlook(const hop_predictor *predictor, hop_time now, hop_time leaves)
{
    const hop_trie *moves = &predictor->moves;
    hop_time horizon = now + HOP_OUTLOOK_SECONDS * HOP_SECOND;
    hop_outlook outlook = {.zone = predictor->zone};
    frontier open = {0};
    if (leaves <= horizon)
        branch(&open, moves, &moves->context,
               (hop_outlook_step){.probability = 1, .enters = leaves});
    while (open.count && outlook.count < HOP_OUTLOOK_STEPS) {
        lead taken = take_likeliest(&open);
        hop_outlook_step onward = outlook.steps[outlook.count++] = taken.step;
        onward.after = outlook.count;
        onward.enters += hop_from_seconds(residence_after(predictor, &taken.context).mean);
        if (onward.enters <= horizon)
            branch(&open, moves, &taken.context, onward);
    }
    return outlook;
}

void hop_predictor_encode(hop_writer *writer, const hop_predictor *predictor)
{
    hop_trie_encode(writer, &predictor->updates);
    hop_trie_encode(writer, &predictor->moves);
}

bool hop_predictor_decode(hop_reader *reader, hop_predictor *predictor)
{
    if (hop_trie_decode(reader, &predictor->updates) && hop_trie_decode(reader, &predictor->moves))
        return true;
    memset(&predictor->updates, 0, sizeof predictor->updates);
    memset(&predictor->moves, 0, sizeof predictor->moves);
    return false;
}
