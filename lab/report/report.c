/* Fills in page.html, where {{data}} stands for the run and {{NAME}} for an embedded file. */
#include "lab/report/report.h"

#include <stdlib.h>
#include <string.h>

#include "lab/report/page.h"
#include "lab/results/figures.h"

static bool is_named(const char *name, size_t length, const char *wanted)
{
    return strlen(wanted) == length && memcmp(name, wanted, length) == 0;
}

/* Empty for a file that this system did not have. */
static const char *embedded(const char *name, size_t length)
{
    for (const hop_embedded_file *file = hop_page_files; file->name; file++)
        if (is_named(name, length, file->name))
            return file->text;
    return "";
}

/* In JSON a "<" can only be inside a string, and without one nothing can end a script element. */
static int write_escaped(const char *text, size_t size, void *out)
{
    for (const char *angle; (angle = memchr(text, '<', size)); text = angle + 1) {
        fwrite(text, 1, (size_t)(angle - text), out);
        fputs("\\u003c", out);
        size -= (size_t)(angle + 1 - text);
    }
    fwrite(text, 1, size, out);
    return 0;
}

bool hop_report_write(const json_t *data, FILE *out, hop_error *error)
{
    const char *page = embedded("page.html", strlen("page.html"));
    for (const char *marker; (marker = strstr(page, "{{"));) {
        fwrite(page, 1, (size_t)(marker - page), out);
        const char *name = marker + 2;
        size_t length = strcspn(name, "}");
        if (!is_named(name, length, "data"))
            fputs(embedded(name, length), out);
        else if (json_dump_callback(data, write_escaped, out,
                                    JSON_COMPACT | JSON_ENCODE_ANY | HOP_JSON_DIGITS))
            return hop_fail_memory(error);
        page = name + length + strspn(name + length, "}");
    }
    fputs(page, out);
    return true;
}

/* RFC 4648, section 4. */
static json_t *base64(hop_bytes bytes)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t length = 0;
    char *text = malloc(bytes.size / 3 * 4 + 4);
    if (!text)
        return NULL;
    for (size_t at = 0; at < bytes.size; at += 3) {
        size_t left = bytes.size - at;
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++)
            group = group << 8 | (i < left ? bytes.data[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            text[length++] = (char)(i <= left ? digits[group >> (18 - 6 * i) & 63] : '=');
    }
    json_t *json = json_stringn_nocheck(text, length);
    free(text);
    return json;
}

json_t *hop_report_file_name(const char *path)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    return base64((hop_bytes){(const uint8_t *)name, strlen(name)});
}

json_t *hop_report_sound(hop_audio audio)
{
    size_t size;
    uint8_t *wav = hop_audio_to_wav(audio, &size, NULL);
    json_t *json = wav ? base64((hop_bytes){wav, size}) : NULL;
    free(wav);
    return json;
}
