/*
 * The mobility trie: an LZ78 model of a string of zones.
 *
 * LZ78 cuts the string into phrases, each an earlier phrase and one more zone. By itself it would
 * miss every pattern that straddles a cut, so each zone is also counted under every context that
 * ends just before it, up to the length of the longest phrase so far.
 */
#ifndef NET_PREDICT_TRIE_H
#define NET_PREDICT_TRIE_H

#include "net/predict/grid.h"

#define HOP_TRIE_DEPTH 6
#define HOP_TRIE_NODES 2048 /* when they run out, every count is halved and the rare ones go */
#define HOP_TRIE_BYTES_MAX (2 + 17 * HOP_TRIE_NODES)

/* The last few zones, the latest last. */
typedef struct {
    hop_zone zones[HOP_TRIE_DEPTH];
    uint8_t length;
} hop_context;

/* How long stays last, in seconds. */
typedef struct {
    float mean, spread; /* the second is the mean absolute deviation */
} hop_residence;

typedef struct {
    hop_zone zone;
    double probability;
} hop_chance;

/* One string of zones: its parent's, and one more. */
typedef struct {
    hop_zone zone;
    uint16_t parent, child, sibling; /* 0 is the root, and for the last two, none */
    uint16_t count;
    bool is_phrase;
    uint8_t stays; /* in the string's last zone, that `residence` is drawn from */
    hop_residence residence;
} hop_trie_node;

/* Starts as zeroes. */
typedef struct {
    hop_trie_node nodes[HOP_TRIE_NODES]; /* the root first, and each after its parent */
    uint16_t last;                       /* the place of the last that is in use */
    uint8_t longest_phrase, open_phrase; /* in zones */
    hop_context context;
} hop_trie;

hop_context hop_context_after(hop_context context, hop_zone zone);

/* Adds the next zone of the string. Returns the length of the phrase that this ends, or 0. */
size_t hop_trie_add(hop_trie *trie, hop_zone zone);

/* Notes how long the stay in the string's last zone was. */
void hop_trie_note_stay(hop_trie *trie, double seconds);

/* Starts a new string, whose first zone follows nothing. */
void hop_trie_break(hop_trie *trie);

/* Each of these blends the contexts of every length, from a prior up to the longest. */
double hop_trie_probability(const hop_trie *trie, const hop_context *context, hop_zone next,
                            double prior);
hop_residence hop_trie_residence(const hop_trie *trie, const hop_context *context,
                                 hop_residence prior);

/* The zones that have followed the context's last, the likeliest first. Returns how many. */
size_t hop_trie_successors(const hop_trie *trie, const hop_context *context, hop_chance *chances,
                           size_t capacity);

/* What was learnt, without the context. After a failure the trie is empty. */
void hop_trie_encode(hop_writer *writer, const hop_trie *trie);
bool hop_trie_decode(hop_reader *reader, hop_trie *trie);

#endif
