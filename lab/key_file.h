/* A network key's file: one line, of a name, a version and the secret in hex. */
#ifndef LAB_KEY_FILE_H
#define LAB_KEY_FILE_H

#include "core/error.h"
#include "mac/key.h"

/* Writes a new key that only its owner can read. Never replaces a file. */
bool hop_key_file_create(const char *path, hop_error *error);

/* Fills the key's secret. No error quotes the file. */
bool hop_key_file_read(const char *path, hop_key *key, hop_error *error);

/* Whether the text holds a key, so that no message may quote it. */
bool hop_key_is_in(const char *text);

typedef struct {
    char hex[2 * HOP_KEY_BYTES + 1];
} hop_public_key;

/* Of a key that serves as a CURVE secret key. */
hop_public_key hop_key_public(const hop_key *key);

#endif
