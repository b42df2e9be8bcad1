/* Counts calls by their outcome. */
#include "lab/results/calls.h"

#include "lab/results/flow_account.h"

#define SHARE_DECIMALS 5

#define INTERRUPTION_FRAMES 10

/* It was preempted, or fell silent for that much longer than its packets' own spacing explains. */
static bool was_interrupted(const hop_flow_account *flow)
{
    const hop_flow_spec *spec = flow->spec;
    hop_profile profile = flow->scene->flowgraph->radio.profile;
    /* Of n exponential intervals, the longest is over (ln n + 7) means once in a thousand times. */
    double intervals =
        spec->arrivals == HOP_ARRIVALS_POISSON ? log((double)flow->ledger.offered + 1) + 7 : 1;
    hop_time limit = INTERRUPTION_FRAMES * profile.slot * profile.slots_per_frame +
                     hop_from_seconds(intervals / hop_demand_least_rate(spec->demand));
    return flow->refusal != HOP_REFUSAL_KINDS || flow->longest_gap > limit ||
           (flow->ledger.offered && !flow->delivered);
}

void hop_call_tally_add(hop_call_tally *tally, const hop_flow_account *flow)
{
    const hop_flow_spec *spec = flow->spec;
    if (!hop_flow_is_call(spec) || spec->start >= hop_earlier(spec->stop, flow->end))
        return;
    tally->offered++;
    if (flow->admitted != HOP_NEVER) {
        tally->admitted++;
        tally->interrupted += was_interrupted(flow);
        tally->sent += flow->ledger.offered;
        tally->delivered += flow->delivered;
    } else if (flow->refusal != HOP_REFUSAL_KINDS) {
        tally->blocked[flow->refusal]++;
    }
}

static json_t *share_json(uint64_t part, uint64_t whole)
{
    return hop_json_rounded(whole ? (double)part / (double)whole : NAN, SHARE_DECIMALS);
}

json_t *hop_call_tally_json(const hop_call_tally *tally)
{
    uint64_t blocked = 0;
    json_t *refusals = json_object();
    for (hop_refusal refusal = 0; refusal < HOP_REFUSAL_KINDS; refusal++) {
        blocked += tally->blocked[refusal];
        refusals = hop_json_set(refusals, hop_refusal_name(refusal),
                                hop_json_count(tally->blocked[refusal]));
    }
    return json_pack("{so so so so so so so so so so so}", "offered",
                     hop_json_count(tally->offered), "admitted", hop_json_count(tally->admitted),
                     "blocked", hop_json_count(blocked), "unanswered",
                     hop_json_count(tally->offered - tally->admitted - blocked), "blocking",
                     share_json(blocked, tally->offered), "refusals", refusals, "sent",
                     hop_json_count(tally->sent), "delivered", hop_json_count(tally->delivered),
                     "delivery", share_json(tally->delivered, tally->sent), "interrupted",
                     hop_json_count(tally->interrupted), "interruption",
                     share_json(tally->interrupted, tally->admitted));
}
