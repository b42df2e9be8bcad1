#include "net/cluster/predictive/merit.h"

#include "core/numeric.h"

#define NEAREST_SHARE 0.1 /* of the radius: all nodes within it are as good as at the centre */
#define LEAST_SECONDS 0.1
#define STEPS_PER_OCTAVE 1024
#define UNITY 32768 /* the code of Ω = 1 s/m */

/* However long the frames, a node with no history must be able to stand. */
double hop_leaving_seconds(const hop_node *node)
{
    return fmin(hop_to_seconds(HOP_FRAMES_ZONE_CHANGEOVER * node->frame),
                HOP_STAY_PRIOR.seconds / 4);
}

uint16_t hop_merit(hop_stay stay, double threshold_seconds, double distance, double radius)
{
    double omega = stay.probability * fmax(stay.seconds - threshold_seconds, LEAST_SECONDS) /
                   fmax(distance, NEAREST_SHARE * radius);
    double code = round(UNITY + STEPS_PER_OCTAVE * log2(omega));
    return (uint16_t)HOP_CLAMP(code, HOP_NO_MERIT + 1, UINT16_MAX);
}

bool hop_bid_beats(hop_bid a, hop_bid b)
{
    return a.merit != b.merit ? a.merit > b.merit : a.id < b.id;
}

void hop_shortlist_add(hop_shortlist *list, hop_bid bid)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (list->bids[i].id != bid.id)
            list->bids[kept++] = list->bids[i];
    list->count = kept;
    if (bid.merit == HOP_NO_MERIT)
        return;
    for (size_t i = 0; i < list->count; i++) {
        if (hop_bid_beats(bid, list->bids[i])) {
            hop_bid displaced = list->bids[i];
            list->bids[i] = bid;
            bid = displaced;
        }
    }
    if (list->count < HOP_COUNT(list->bids))
        list->bids[list->count++] = bid;
}

hop_node_id hop_shortlist_at(const hop_shortlist *list, size_t place)
{
    return place < list->count ? list->bids[place].id : HOP_NOBODY;
}
