/* Ranks words by edit distance, ignoring case, with a swap of two letters as one edit. */
#include "lab/text/nearest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "core/numeric.h"

#define WORD_MAX 40

static bool same(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[WORD_MAX + 1][WORD_MAX + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t gap = HOP_MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            cost[i][j] = HOP_MIN(gap, cost[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                cost[i][j] = HOP_MIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void hop_nearest_offer(hop_nearest *nearest, const char *word)
{
    const char *typed = nearest->typed;
    size_t typed_length = strlen(typed), length = strlen(word);
    if (typed_length > WORD_MAX || length > WORD_MAX)
        return;
    size_t distance = edit_distance(typed, typed_length, word, length);
    bool part =
        HOP_MIN(typed_length, length) >= 3 && (strcasestr(word, typed) || strcasestr(typed, word));
    bool near = part || 2 * distance <= HOP_MAX(typed_length, length);
    if (near && (!nearest->best || distance < nearest->distance)) {
        nearest->best = word;
        nearest->distance = distance;
    }
}
