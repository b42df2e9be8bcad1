/* Counts calls by their outcome. */
#include "lab/results/calls.h"

#include "lab/results/flow_account.h"

#define SHARE_DECIMALS 5

void hop_call_tally_add(hop_call_tally *tally, const hop_flow_account *flow)
{
    const hop_flow_spec *spec = flow->spec;
    if (!hop_flow_is_call(spec) || spec->start >= hop_earlier(spec->stop, flow->end))
        return;
    tally->offered++;
    if (flow->admitted != HOP_NEVER) {
        tally->admitted++;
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
    return json_pack("{so so so so so so so so so}", "offered", hop_json_count(tally->offered),
                     "admitted", hop_json_count(tally->admitted), "blocked",
                     hop_json_count(blocked), "unanswered",
                     hop_json_count(tally->offered - tally->admitted - blocked), "blocking",
                     share_json(blocked, tally->offered), "refusals", refusals, "sent",
                     hop_json_count(tally->sent), "delivered", hop_json_count(tally->delivered),
                     "delivery", share_json(tally->delivered, tally->sent));
}
