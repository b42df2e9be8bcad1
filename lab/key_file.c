#include "lab/key_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lab/text/text_file.h"

#define NAME "softhop-key-"
#define VERSION "1"
#define FILE_BYTES_MAX 4096
#define SPACE " \t\n"

static bool start_sodium(hop_error *error)
{
    return sodium_init() >= 0 || hop_fail(error, HOP_FAILED, "libsodium cannot start");
}

bool hop_key_file_create(const char *path, hop_error *error)
{
    if (!start_sodium(error))
        return false;
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0 && errno == EEXIST)
        return hop_fail(error, HOP_BAD_INPUT,
                        "%s exists, and may be a network's only key; remove it, or name another",
                        path);
    if (file < 0)
        return hop_fail(error, HOP_BAD_INPUT, "cannot write %s: %s", path, strerror(errno));
    uint8_t secret[HOP_KEY_BYTES];
    char hex[2 * HOP_KEY_BYTES + 1];
    crypto_kdf_keygen(secret);
    sodium_bin2hex(hex, sizeof hex, secret, sizeof secret);
    bool whole = dprintf(file, NAME VERSION " %s\n", hex) > 0 && fsync(file) == 0;
    whole = close(file) == 0 && whole;
    sodium_memzero(secret, sizeof secret);
    sodium_memzero(hex, sizeof hex);
    if (whole)
        return true;
    hop_fail(error, HOP_FAILED, "cannot write %s: %s", path, strerror(errno));
    unlink(path);
    return false;
}

static bool parse(const char *text, hop_key *key, hop_error *error)
{
    text += strspn(text, SPACE);
    if (strncmp(text, NAME, strlen(NAME)) != 0)
        return hop_fail(error, HOP_BAD_INPUT, "it is no key; make one with `softhop keygen`");
    text += strlen(NAME);
    if (strcspn(text, SPACE) != strlen(VERSION) || strncmp(text, VERSION, strlen(VERSION)) != 0)
        return hop_fail(error, HOP_BAD_INPUT,
                        "softhop " SOFTHOP_VERSION " knows only keys of version " VERSION);
    text += strlen(VERSION);
    size_t size = 0;
    const char *end = text;
    if (sodium_hex2bin(key->secret, HOP_KEY_BYTES, text, strlen(text), SPACE, &size, &end) != 0 ||
        size != HOP_KEY_BYTES || *end)
        return hop_fail(error, HOP_BAD_INPUT, "the key is damaged: expected %d hex digits",
                        2 * HOP_KEY_BYTES);
    return true;
}

bool hop_key_is_in(const char *text)
{
    const char *name = strstr(text, NAME);
    if (!name)
        return false;
    const char *digits = name + strcspn(name, SPACE);
    digits += strspn(digits, SPACE);
    return strspn(digits, "0123456789abcdefABCDEF") >= 2 * (size_t)HOP_KEY_BYTES;
}

bool hop_key_file_read(const char *path, hop_key *key, hop_error *error)
{
    char *text = start_sodium(error) ? hop_text_read(path, FILE_BYTES_MAX, error) : NULL;
    if (!text)
        return false;
    bool sound = parse(text, key, error) || hop_fail_in(error, "%s", path);
    sodium_memzero(text, strlen(text));
    free(text);
    return sound;
}

hop_public_key hop_key_public(const hop_key *key)
{
    uint8_t bytes[crypto_scalarmult_BYTES];
    crypto_scalarmult_base(bytes, key->secret);
    hop_public_key public;
    sodium_bin2hex(public.hex, sizeof public.hex, bytes, sizeof bytes);
    return public;
}
