/* The file in which a live node keeps its mobility tries. docs/prediction.md gives the format. */
#ifndef LAB_POSITION_TRIE_FILE_H
#define LAB_POSITION_TRIE_FILE_H

#include "core/error.h"
#include "lab/mobility/geodesy.h"
#include "net/predict/predictor.h"

#define HOP_TRIE_FILE_BYTES_MAX (HOP_PREDICTOR_BYTES_MAX + 64)

/* What gives a zone's name its meaning. */
typedef struct {
    double grid;
    hop_location origin;
} hop_trie_map;

typedef enum {
    HOP_TRIE_SOUND,
    HOP_TRIE_DAMAGED,
    HOP_TRIE_OTHER_MAP,
    HOP_TRIE_LATER_VERSION
} hop_trie_verdict;

hop_trie_verdict hop_trie_file_decode(hop_bytes bytes, hop_trie_map map, hop_predictor *predictor);

/*
 * There need be no file yet. One that is damaged, or of another map, is set aside, and `warning`
 * says so; otherwise its message is left empty. One of a later version is an error.
 */
bool hop_trie_file_load(const char *path, hop_trie_map map, hop_predictor *predictor,
                        hop_error *warning, hop_error *error);

/* Replaces the file whole, or not at all. */
bool hop_trie_file_save(const char *path, hop_trie_map map, const hop_predictor *predictor,
                        hop_error *error);

#endif
