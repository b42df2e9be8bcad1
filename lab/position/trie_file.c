#include "lab/position/trie_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "lab/output_file.h"

#define VERSION 1
#define CHECK_BYTES 4

static const hop_bytes magic = {(const uint8_t *)"hoptrie\n", 8};

static uint32_t check_of(hop_bytes bytes)
{
    return (uint32_t)crc32(0, bytes.data, (uInt)bytes.size);
}

/* Every version begins with the magic and its number, and ends with the check. */
hop_trie_verdict hop_trie_file_decode(hop_bytes bytes, hop_trie_map map, hop_predictor *predictor)
{
    if (bytes.size < CHECK_BYTES)
        return HOP_TRIE_DAMAGED;
    hop_reader file = hop_reader_on(bytes);
    hop_bytes body = hop_read_bytes(&file, bytes.size - CHECK_BYTES);
    hop_reader reader = hop_reader_on(body);
    if (hop_read_u32(&file) != check_of(body) ||
        !hop_bytes_equal(hop_read_bytes(&reader, magic.size), magic))
        return HOP_TRIE_DAMAGED;
    if (hop_read_u16(&reader) > VERSION)
        return HOP_TRIE_LATER_VERSION;
    if (hop_read_double(&reader) != map.grid || hop_read_double(&reader) != map.origin.latitude ||
        hop_read_double(&reader) != map.origin.longitude)
        return HOP_TRIE_OTHER_MAP;
    return hop_predictor_decode(&reader, predictor) ? HOP_TRIE_SOUND : HOP_TRIE_DAMAGED;
}

static bool judge(FILE *file, hop_trie_map map, hop_predictor *predictor, hop_trie_verdict *verdict)
{
    /* Room for the larger files of later versions, so that they are known for what they are. */
    size_t capacity = 64 * (size_t)HOP_TRIE_FILE_BYTES_MAX;
    uint8_t *data = malloc(capacity);
    if (!data)
        return false;
    hop_bytes bytes = {data, fread(data, 1, capacity, file)};
    bool whole = !ferror(file);
    if (whole)
        *verdict = hop_trie_file_decode(bytes, map, predictor);
    free(data);
    return whole;
}

static bool set_aside(const char *path, const char *fault, hop_error *warning, hop_error *error)
{
    char aside[PATH_MAX + 32];
    unsigned number = 0;
    do
        snprintf(aside, sizeof aside, "%s.aside-%u", path, ++number);
    while (access(aside, F_OK) == 0);
    if (rename(path, aside) != 0)
        return hop_fail(error, HOP_FAILED, "%s %s, and cannot be set aside: %s", path, fault,
                        strerror(errno));
    hop_fail(warning, HOP_BAD_INPUT, "%s %s; it is now %s, and the node learns afresh", path, fault,
             aside);
    return true;
}

bool hop_trie_file_load(const char *path, hop_trie_map map, hop_predictor *predictor,
                        hop_error *warning, hop_error *error)
{
    warning->message[0] = '\0';
    FILE *file = fopen(path, "rbe");
    if (!file && errno == ENOENT)
        return true;
    hop_trie_verdict verdict = HOP_TRIE_DAMAGED;
    bool read = file && judge(file, map, predictor, &verdict);
    int fault = errno;
    if (file)
        fclose(file);
    if (!read)
        return hop_fail(error, HOP_BAD_INPUT, "cannot read %s: %s", path, strerror(fault));
    if (verdict == HOP_TRIE_LATER_VERSION)
        return hop_fail(error, HOP_BAD_INPUT,
                        "%s is from a later softhop than " SOFTHOP_VERSION
                        "; upgrade, or name another file",
                        path);
    return verdict == HOP_TRIE_SOUND ||
           set_aside(path,
                     verdict == HOP_TRIE_DAMAGED
                         ? "is damaged, or is no trie file"
                         : "was learnt with another network.grid or mobility.origin",
                     warning, error);
}

static void encode(hop_writer *writer, hop_trie_map map, const hop_predictor *predictor)
{
    hop_write_bytes(writer, magic);
    hop_write_u16(writer, VERSION);
    hop_write_double(writer, map.grid);
    hop_write_double(writer, map.origin.latitude);
    hop_write_double(writer, map.origin.longitude);
    hop_predictor_encode(writer, predictor);
    hop_write_u32(writer, check_of(hop_written(writer)));
}

bool hop_trie_file_save(const char *path, hop_trie_map map, const hop_predictor *predictor,
                        hop_error *error)
{
    hop_writer writer = hop_writer_on(malloc(HOP_TRIE_FILE_BYTES_MAX), HOP_TRIE_FILE_BYTES_MAX);
    if (!writer.data)
        return hop_fail_memory(error);
    encode(&writer, map, predictor);
    hop_output_file file;
    bool saved = hop_output_open(&file, path, error);
    if (saved) {
        fwrite(writer.data, 1, writer.size, file.stream);
        saved = hop_output_commit(&file, error);
    }
    free(writer.data);
    return saved;
}
