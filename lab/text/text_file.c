/* Reads a text file, finds its encoding, and rewrites it in one clean form. */
#include "lab/text/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "core/numeric.h"

#define REPLACEMENT "\xef\xbf\xbd"

enum {
    DOS_END_OF_FILE = 0x1a,
    NO_BREAK_SPACE = 0xa0,
    LINE_SEPARATOR = 0x2028,
    PARAGRAPH_SEPARATOR = 0x2029,
    BYTE_ORDER_MARK = 0xfeff,
    NOT_A_CHARACTER = 0xffff,
};

/* The table of YAML 1.2, section 5.2: a mark, or the zeroes of a first character in ASCII. */
static const char *wide_encoding(hop_bytes bytes)
{
    hop_reader reader = hop_reader_on(bytes);
    uint16_t first = hop_read_u16(&reader);
    if (reader.failed)
        return NULL;
    uint16_t second = hop_read_u16(&reader);
    bool little = first == 0xfffe || (first && (first & 0xff) == 0);
    if (first == 0)
        return second ? "UTF-32BE" : NULL;
    if (little)
        return second == 0 && !reader.failed ? "UTF-32LE" : "UTF-16LE";
    return first == BYTE_ORDER_MARK || first < 0x100 ? "UTF-16BE" : NULL;
}

/* The character at the start of `bytes`, and its length: NOT_A_CHARACTER and 1 if not UTF-8. */
static size_t next_character(const uint8_t *bytes, size_t size, uint32_t *character)
{
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    *character = bytes[0] < 0x80 ? bytes[0] : NOT_A_CHARACTER;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return 1;
    size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if (i == size || (bytes[i] & 0xc0) != 0x80)
            return 1;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    if (code < least[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
        return 1;
    *character = code;
    return length;
}

static bool is_printable(uint32_t c)
{
    bool control = (c < ' ' && c != '\t' && c != '\n') || (c >= 0x7f && c < NO_BREAK_SPACE);
    return !control && c != LINE_SEPARATOR && c != PARAGRAPH_SEPARATOR &&
           (c | 1) != NOT_A_CHARACTER;
}

/* `out` has room for three bytes for each one given, and two more. */
static void write_clean(char *out, hop_bytes bytes)
{
    const char *start = out;
    uint32_t character = 0;
    for (size_t at = 0, length = 0; at < bytes.size; at += length) {
        bool after_return = character == '\r';
        length = next_character(bytes.data + at, bytes.size - at, &character);
        if (character == BYTE_ORDER_MARK || (character == '\n' && after_return))
            continue;
        if (character == '\r')
            *out++ = '\n';
        else if (character == NO_BREAK_SPACE)
            *out++ = ' ';
        else if (is_printable(character))
            out = mempcpy(out, bytes.data + at, length);
        else
            out = stpcpy(out, REPLACEMENT);
    }
    if (out > start && out[-1] != '\n')
        *out++ = '\n';
    *out = '\0';
}

static char *decode_narrow(const char *name, hop_bytes bytes, hop_error *error)
{
    if (bytes.size && memchr(bytes.data, 0, bytes.size)) {
        hop_fail(error, HOP_BAD_INPUT, "%s is not a text file: it holds zero bytes", name);
        return NULL;
    }
    if (bytes.size && bytes.data[bytes.size - 1] == DOS_END_OF_FILE)
        bytes.size--;
    char *text = malloc(3 * bytes.size + 2);
    if (text)
        write_clean(text, bytes);
    else
        hop_fail_memory(error);
    return text;
}

static bool convert(const char *encoding, hop_bytes bytes, hop_writer *utf8)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    char *in = (char *)bytes.data, *out = (char *)utf8->data;
    size_t room = utf8->capacity;
    bool whole = iconv(converter, &in, &bytes.size, &out, &room) != (size_t)-1;
    utf8->size = utf8->capacity - room;
    iconv_close(converter);
    return whole;
}

char *hop_text_decode(const char *name, hop_bytes bytes, hop_error *error)
{
    const char *encoding = wide_encoding(bytes);
    if (!encoding)
        return decode_narrow(name, bytes, error);

    uint8_t *buffer = malloc(2 * bytes.size);
    hop_writer utf8 = hop_writer_on(buffer, 2 * bytes.size);
    char *text = NULL;
    if (!buffer)
        hop_fail_memory(error);
    else if (convert(encoding, bytes, &utf8))
        text = decode_narrow(name, hop_written(&utf8), error);
    else
        hop_fail(error, HOP_BAD_INPUT,
                 "%s:%u: the file starts as %s text and does not go on so; save it as UTF-8", name,
                 hop_text_line_at((const char *)buffer, utf8.size), encoding);
    free(buffer);
    return text;
}

/* Reads until the end, or until past the limit: a pipe cannot tell its size beforehand. */
static uint8_t *read_stream(gzFile stream, size_t size_limit, size_t *size)
{
    uint8_t *data = NULL;
    *size = 0;
    for (size_t capacity = 4096;; capacity = HOP_MIN(2 * capacity, size_limit + 1)) {
        uint8_t *larger = realloc(data, capacity);
        if (!larger) {
            free(data);
            return NULL;
        }
        data = larger;
        *size += gzfread(data + *size, 1, capacity - *size, stream);
        if (*size < capacity || *size > size_limit)
            return data;
    }
}

char *hop_text_read(const char *path, size_t size_limit, hop_error *error)
{
    gzFile stream = gzopen(path, "rbe"); /* which passes a plain file through */
    if (!stream) {
        hop_fail(error, HOP_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    size_t size;
    uint8_t *data = read_stream(stream, size_limit, &size);
    int fault;
    gzerror(stream, &fault);
    char *text = NULL;
    if (!data)
        hop_fail_memory(error);
    else if (fault == Z_ERRNO)
        hop_fail(error, HOP_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    else if (fault)
        hop_fail(error, HOP_BAD_INPUT, "cannot unpack %s: its gzip data is damaged or cut short",
                 path);
    else if (size > size_limit)
        hop_fail(error, HOP_BAD_INPUT, "%s is larger than the limit of %g MiB", path,
                 (double)size_limit / (1 << 20));
    else
        text = hop_text_decode(path, (hop_bytes){data, size}, error);
    free(data);
    gzclose(stream);
    return text;
}

bool hop_text_is_sound(const char *text)
{
    return !strstr(text, REPLACEMENT);
}

unsigned hop_text_line_at(const char *text, size_t offset)
{
    unsigned line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\n';
    return line;
}
