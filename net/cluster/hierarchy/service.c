#include "net/cluster/hierarchy/service.h"

#include <stdlib.h>

#include "core/numeric.h"

/* What the MAC takes over one hop, in frames. docs/qos-routing.md holds these against runs. */
#define PASSAGE 0.34f    /* the pipes, the lead time and the slot itself */
#define PER_RIVAL 0.008f /* waiting for a turn, for each neighbour of the sender's */
#define SLOT_SEARCH 0.5f /* waiting for a free slot, if there were only one */
#define REPEAT 1.0f      /* noticing a lost burst, and sending it again */
#define WEAKNESS 0.03f   /* a weak link's slower mode makes longer bursts */

#define SLOTS_MAX 15
#define HOPS_MAX 63
#define VOLATILITY_MAX 7
#define DELAY_UNIT 0.125f
#define DELAY_STEPS 12.0f /* in each doubling */
#define JITTER_STEPS 2.0f
#define LOSS_UNIT 0.005f
#define LOSS_STEPS 2.0f

/* The share of bursts lost, by quality. Above these, rate choice keeps a margin. */
static float loss_on(hop_link_quality link)
{
    static const float losses[] = {0.3f, 0.2f, 0.1f, 0.05f, 0.02f};
    if (link.quality < HOP_COUNT(losses))
        return losses[link.quality];
    return link.weak ? 0.01f : 0;
}

static hop_service service_of_sample(const hop_link_sample *sample, hop_link_direction direction,
                                     size_t rivals)
{
    hop_link_quality link = direction == HOP_OUTWARD ? sample->link.out : sample->link.in;
    uint8_t slots = direction == HOP_OUTWARD ? sample->our_slots : sample->its_slots;
    float loss = loss_on(link);
    float wait = PER_RIVAL * (float)rivals + SLOT_SEARCH / (float)(slots + 1);
    if (link.quality < HOP_QUALITY_FIT)
        slots /= 2; /* BPSK takes two for one */
    return (hop_service){.delay = PASSAGE + wait + (link.weak ? WEAKNESS : 0) +
                                  REPEAT * loss / (1 - loss),
                         .jitter = wait + REPEAT * sqrtf(loss) / (1 - loss),
                         .loss = loss,
                         .reservable = slots};
}

hop_service hop_service_of_link(const hop_node *node, const hop_neighbour *neighbour,
                                hop_link_direction direction)
{
    size_t rivals = direction == HOP_OUTWARD ? node->neighbours.count : neighbour->far_count;
    hop_link_sample later = {neighbour->link, node->free_slots, neighbour->free_slots};
    hop_service sum = service_of_sample(&later, direction, rivals);
    unsigned slots = sum.reservable, count = 1;
    sum.volatility = neighbour->sample_count < HOP_LINK_SAMPLES; /* it is new */
    for (size_t i = 0; i < neighbour->sample_count; later = neighbour->samples[i++]) {
        const hop_link_sample *sample = &neighbour->samples[i];
        if (sample->link.state != later.link.state || sample->link.out.weak != later.link.out.weak)
            sum.volatility++;
        if (sample->link.state != HOP_LINK_UP)
            continue;
        hop_service then = service_of_sample(sample, direction, rivals);
        sum.delay += then.delay;
        sum.jitter += then.jitter;
        sum.loss += then.loss;
        sum.reservable = HOP_MIN(sum.reservable, then.reservable);
        slots += then.reservable;
        count++;
    }
    return (hop_service){.delay = sum.delay / (float)count,
                         .jitter = sum.jitter / (float)count,
                         .loss = sum.loss / (float)count,
                         .reservable = sum.reservable,
                         .unused = (uint8_t)(slots / count),
                         .hops = 1,
                         .volatility = sum.volatility};
}

hop_service hop_service_of_far_link(const hop_neighbour *neighbour, hop_link_quality link)
{
    hop_link_sample sample = {.link.out = link, .our_slots = neighbour->free_slots};
    hop_service service = service_of_sample(&sample, HOP_OUTWARD, neighbour->far_count);
    service.unused = service.reservable;
    service.hops = 1;
    return service;
}

hop_service hop_service_chain(hop_service first, hop_service second)
{
    return (hop_service){
        .delay = first.delay + second.delay,
        .jitter = sqrtf(first.jitter * first.jitter + second.jitter * second.jitter),
        .loss = first.loss + second.loss - first.loss * second.loss,
        .reservable = HOP_MIN(first.reservable, second.reservable),
        .unused = HOP_MIN(first.unused, second.unused),
        .hops = (uint8_t)HOP_MIN(first.hops + second.hops, UINT8_MAX),
        .volatility = (uint8_t)HOP_MIN(first.volatility + second.volatility, UINT8_MAX)};
}

hop_service hop_service_either(hop_service a, hop_service b)
{
    hop_service quicker = b.delay < a.delay ? b : a;
    quicker.reservable = HOP_MAX(a.reservable, b.reservable);
    quicker.unused = HOP_MAX(a.unused, b.unused);
    return quicker;
}

hop_service hop_service_through(const hop_cluster_state *state, size_t from, size_t to)
{
    if (state->level == 0)
        return HOP_SERVICE_IDEAL;
    for (size_t i = 0; i < state->link_count; i++) {
        const uint8_t *ends = state->links[i].ends;
        if ((ends[0] == from && ends[1] == to) || (ends[0] == to && ends[1] == from))
            return state->links[i].service;
    }
    /* The best way across is shorter than the way by a typical point of the interior. */
    hop_service by_interior =
        hop_service_chain(state->gateways[from].inward, state->gateways[to].outward);
    by_interior.delay *= 2.0f / 3;
    by_interior.hops = (uint8_t)((2 * by_interior.hops + 1) / 3);
    return by_interior;
}

/* Slots matter the more, the fewer there are. */
static bool slots_are_news(int told, int now)
{
    told = HOP_MIN(told, SLOTS_MAX);
    now = HOP_MIN(now, SLOTS_MAX);
    return abs(told - now) > HOP_MIN(told, now) / 2;
}

bool hop_service_is_news(hop_service told, hop_service now)
{
    return fabsf(told.delay - now.delay) > PASSAGE + 0.3f * HOP_MIN(told.delay, now.delay) ||
           slots_are_news(told.reservable, now.reservable);
}

/* Codes rise with the logarithm of one more than the value in units. */
static uint32_t code_of(float units, float steps, long most)
{
    long code = lroundf(steps * log2f(1 + units));
    return (uint32_t)HOP_CLAMP(code, 0, most);
}

static float units_of(uint32_t code, float steps)
{
    return exp2f((float)code / steps) - 1;
}

void hop_write_service(hop_writer *writer, hop_service service)
{
    hop_write_u32(writer, code_of(service.delay / DELAY_UNIT, DELAY_STEPS, 127) << 25 |
                              code_of(service.jitter / DELAY_UNIT, JITTER_STEPS, 15) << 21 |
                              code_of(service.loss / LOSS_UNIT, LOSS_STEPS, 15) << 17 |
                              (uint32_t)HOP_MIN(service.reservable, SLOTS_MAX) << 13 |
                              (uint32_t)HOP_MIN(service.unused, SLOTS_MAX) << 9 |
                              (uint32_t)HOP_MIN(service.hops, HOPS_MAX) << 3 |
                              (uint32_t)HOP_MIN(service.volatility, VOLATILITY_MAX));
}

hop_service hop_read_service(hop_reader *reader)
{
    uint32_t bits = hop_read_u32(reader);
    return (hop_service){.delay = DELAY_UNIT * units_of(bits >> 25, DELAY_STEPS),
                         .jitter = DELAY_UNIT * units_of(bits >> 21 & 15, JITTER_STEPS),
                         .loss = LOSS_UNIT * units_of(bits >> 17 & 15, LOSS_STEPS),
                         .reservable = bits >> 13 & SLOTS_MAX,
                         .unused = bits >> 9 & SLOTS_MAX,
                         .hops = bits >> 3 & HOPS_MAX,
                         .volatility = bits & VOLATILITY_MAX};
}

void hop_write_virtual_links(hop_writer *writer, const hop_cluster_state *state)
{
    hop_write_u8(writer, state->link_count);
    for (size_t i = 0; i < state->link_count; i++) {
        hop_write_u8(writer, state->links[i].ends[0]);
        hop_write_u8(writer, state->links[i].ends[1]);
        hop_write_service(writer, state->links[i].service);
    }
}

void hop_read_virtual_links(hop_reader *reader, hop_cluster_state *state)
{
    state->link_count = hop_read_below(reader, HOP_VIRTUAL_LINKS_MAX + 1);
    for (size_t i = 0; i < state->link_count; i++) {
        state->links[i].ends[0] = hop_read_below(reader, state->gateway_count);
        state->links[i].ends[1] = hop_read_below(reader, state->gateway_count);
        state->links[i].service = hop_read_service(reader);
    }
}
