#include "net/route/predictive/places.h"

/* Ages are rounded on the air and leave out the time in queues, so they must differ clearly. */
#define LATER_SECONDS 0.5
#define LATER_SHARE 0.95

static size_t index_of(const hop_places *places, hop_node_id id)
{
    size_t i = 0;
    while (i < places->count && places->entries[i].node != id)
        i++;
    return i;
}

const hop_place *hop_places_find(const hop_places *places, hop_node_id id)
{
    size_t i = index_of(places, id);
    return i < places->count ? &places->entries[i] : NULL;
}

static hop_place *make_room(hop_places *places, hop_node *node)
{
    if (places->count < HOP_PLACES_MAX)
        return &places->entries[places->count++];
    node->counters[HOP_COUNTER_TABLE_FULL]++;
    hop_place *idlest = places->entries;
    for (hop_place *place = idlest; place < places->entries + places->count; place++)
        if (place->touched < idlest->touched)
            idlest = place;
    return idlest;
}

hop_place *hop_places_use(hop_places *places, hop_node *node, hop_node_id id)
{
    size_t i = index_of(places, id);
    hop_place *place = &places->entries[i];
    if (i == places->count) {
        place = make_room(places, node);
        *place = (hop_place){.node = id, .seen = HOP_LONG_AGO, .next_try = HOP_NEVER};
        place->asked = place->stuck = place->diverted = place->troubled = HOP_LONG_AGO;
    }
    place->touched = node->now;
    return place;
}

void hop_places_age(hop_places *places, hop_node *node)
{
    for (size_t i = places->count; i-- > 0;)
        if (hop_node_expired(node, places->entries[i].touched, HOP_FRAMES_PLACE_LIFE))
            places->entries[i] = places->entries[--places->count];
}

void hop_place_note(hop_place *place, hop_position at, hop_time seen)
{
    if (seen < place->seen)
        return;
    place->at = at;
    place->seen = seen;
}

bool hop_place_is_known(const hop_place *place, const hop_node *node, int frames)
{
    return place && hop_node_within(node, place->seen, frames);
}

hop_course hop_place_course(const hop_place *place, const hop_node *node)
{
    return hop_course_for(HOP_BOUND_FOR_NODE, place->at, hop_to_seconds(node->now - place->seen));
}

void hop_place_correct(const hop_place *place, const hop_node *node, hop_course *course)
{
    if (course->bound != HOP_BOUND_FOR_NODE ||
        !hop_place_is_known(place, node, HOP_FRAMES_PLACE_LIFE))
        return;
    hop_course ours = hop_place_course(place, node);
    if (ours.age + LATER_SECONDS < LATER_SHARE * course->age)
        *course = ours;
}
