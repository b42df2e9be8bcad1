#include "core/counter.h"

#define NAME(name, key, meaning) {key, meaning},

hop_counter_name hop_drop_name(hop_drop drop)
{
    static const hop_counter_name names[] = {HOP_DROPS(NAME)};
    return names[drop];
}

hop_counter_name hop_counter_name_of(hop_counter counter)
{
    static const hop_counter_name names[] = {HOP_COUNTERS(NAME)};
    return names[counter];
}
