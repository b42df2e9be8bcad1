/* Wilson's score interval, on an effective number of cases where errors come in clusters. */
#include "lab/ber/interval.h"

#include "core/numeric.h"

#define Z 1.959964 /* 95% of a normal distribution lies within so many deviations */

void hop_tally_count(hop_tally *tally, uint64_t bits, uint64_t errors)
{
    hop_tally_add(tally, &(hop_tally){1, bits, errors, errors * errors});
}

void hop_tally_add(hop_tally *tally, const hop_tally *other)
{
    tally->packets += other->packets;
    tally->bits += other->bits;
    tally->errors += other->errors;
    tally->squares += other->squares;
}

static hop_estimate wilson(double share, double cases)
{
    double pull = Z * Z / cases, centre = (share + pull / 2) / (1 + pull);
    double reach = sqrt(pull * share * (1 - share) + pull * pull / 4) / (1 + pull);
    return (hop_estimate){share, share > 0 ? centre - reach : 0, share < 1 ? centre + reach : 1};
}

hop_estimate hop_estimate_share(uint64_t count, uint64_t total)
{
    if (!total)
        return (hop_estimate){NAN, NAN, NAN};
    return wilson((double)count / (double)total, (double)total);
}

/*
 * The effective number is that of independent bits whose mean would vary as much as ours does from
 * packet to packet. With no error, or one packet, nothing shows how errors cluster, and each packet
 * counts as one case.
 */
hop_estimate hop_estimate_bits(const hop_tally *tally)
{
    if (!tally->bits)
        return hop_estimate_share(0, 0);
    double packets = (double)tally->packets, bits = (double)tally->bits;
    double errors = (double)tally->errors, share = errors / bits;
    if (!tally->errors || tally->packets == 1)
        return wilson(share, packets);
    double spread = ((double)tally->squares - errors * errors / packets) / (packets - 1);
    double cases = spread > 0 ? share * (1 - share) * bits * bits / (packets * spread) : bits;
    return wilson(share, HOP_CLAMP(cases, packets, bits));
}
