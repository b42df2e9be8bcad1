#include "net/route/aodv/offer.h"

#include "core/numeric.h"
#include "net/predict/foresight.h"

#define GRADE_MAX 3
#define GRADE_SECONDS 4.0  /* the least λ of grade 1; it doubles with each grade */
#define GRACE_SECONDS 20.0 /* links outlast a node's stay, since zones are not where they end */

static double lambda_of(hop_stay stay)
{
    return stay.probability * stay.seconds;
}

static uint8_t grade_of(hop_stay stay)
{
    uint8_t grade = 0;
    while (grade < GRADE_MAX && lambda_of(stay) >= ldexp(GRADE_SECONDS, grade))
        grade++;
    return grade;
}

bool hop_aodv_predicts(const hop_router *router)
{
    return router->type->uses_positions && router->node->settings.prediction;
}

static hop_stay own_stay(const hop_router *router)
{
    hop_stay stay = hop_aodv_predicts(router) ? hop_foresight_self(router->node->foresight).stay
                                              : HOP_STAY_PRIOR;
    return (hop_stay){fmax(stay.probability, HOP_STAY_PRIOR.probability),
                      stay.seconds + GRACE_SECONDS};
}

hop_aodv_offer hop_aodv_offer_self(const hop_router *router, uint16_t sequence)
{
    hop_stay stay = own_stay(router);
    return (hop_aodv_offer){sequence, grade_of(stay), .frames = HOP_FRAMES_AODV_OFFER,
                            .bottleneck = stay};
}

void hop_aodv_offer_narrow(hop_aodv_offer *offer, hop_stay stay)
{
    if (lambda_of(stay) < lambda_of(offer->bottleneck))
        offer->bottleneck = stay;
    offer->grade = HOP_MIN(offer->grade, grade_of(offer->bottleneck));
}

bool hop_aodv_offer_extend(hop_aodv_offer *offer, const hop_router *router,
                           const hop_neighbour *from)
{
    const hop_node *node = router->node;
    int cost = offer->cost + HOP_MAX(hop_link_cost(from->link.in), hop_link_cost(from->link.out));
    if (cost > UINT8_MAX || offer->frames <= HOP_FRAMES_AODV_HOP)
        return false;
    offer->cost = (uint8_t)cost;
    offer->hops++;
    offer->frames -= HOP_FRAMES_AODV_HOP;
    if (!hop_aodv_predicts(router))
        return true;

    hop_stay stay = own_stay(router);
    hop_aodv_offer_narrow(offer, stay);
    hop_time expiry = hop_foresight_link_expiry(node->foresight, from);
    if (expiry != HOP_NEVER)
        hop_aodv_offer_narrow(offer,
                              (hop_stay){stay.probability, hop_to_seconds(expiry - node->now)});
    return true;
}

void hop_aodv_offer_age(hop_aodv_offer *offer, hop_time elapsed)
{
    hop_stay left = offer->bottleneck;
    left.seconds = fmax(left.seconds - hop_to_seconds(elapsed), 0);
    hop_aodv_offer_narrow(offer, left);
}

bool hop_aodv_offer_beats(const hop_aodv_offer *offer, const hop_aodv_offer *other)
{
    if (offer->sequence != other->sequence)
        return hop_serial_after(offer->sequence, other->sequence) > 0;
    return offer->grade != other->grade ? offer->grade > other->grade : offer->cost < other->cost;
}

int hop_aodv_offer_shortfall(const hop_aodv_offer *offer)
{
    return HOP_MAX(GRADE_MAX - offer->grade, 0);
}
