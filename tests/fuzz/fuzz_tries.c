/* The trie file, with its check put right so that the rest is reached; then learning goes on. */
#include <zlib.h>

#include "lab/position/trie_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hop_writer file = hop_writer_on(malloc(size + 4), size + 4);
    hop_write_bytes(&file, (hop_bytes){data, size});
    hop_write_u32(&file, crc32(0, data, size));
    hop_trie_map map = {.grid = 200};
    hop_predictor *predictor = hop_predictor_create(map.grid);
    hop_trie_file_decode((hop_bytes){data, size}, map, predictor);
    hop_trie_file_decode(hop_written(&file), map, predictor);
    for (size_t i = 0; i < 64 && i < size; i++) {
        hop_time now = (hop_time)i * 7 * HOP_SECOND;
        uint8_t place = data[size - 1 - i];
        hop_predictor_observe(predictor, now,
                              (hop_position){100 + 200 * (place & 1), 100 * (1 + (place & 2))});
        hop_stay stay = hop_predictor_stay(predictor, now);
        INSIST(stay.seconds > 0 && stay.probability > 0 && stay.probability <= 1);
        INSIST(hop_predictor_outlook(predictor, now, now).count <= HOP_OUTLOOK_STEPS);
    }
    hop_predictor_destroy(predictor);
    free(file.data);
    return 0;
}
