/* The one place that reads users' text files, however an editor saved them. */
#ifndef LAB_TEXT_TEXT_FILE_H
#define LAB_TEXT_TEXT_FILE_H

#include "core/bytes.h"
#include "core/error.h"

/*
 * Both return a string to free: UTF-8 with no byte-order mark, with "\n" after every line, and with
 * plain spaces for no-break ones. UTF-16 and UTF-32 are recognised by their mark or their zeroes.
 * A file may be packed with gzip; the limit is on its unpacked size.
 *
 * A file does not say which legacy code page it uses, so a byte that is not UTF-8 becomes U+FFFD,
 * as does a control character. That is harmless in a comment; check values with hop_text_is_sound.
 */
char *hop_text_read(const char *path, size_t size_limit, hop_error *error);
char *hop_text_decode(const char *name, hop_bytes bytes, hop_error *error);

/* Whether decoding lost nothing of this part of a text. */
bool hop_text_is_sound(const char *text);

/* The number, from 1, of the line that holds the byte at that offset. */
unsigned hop_text_line_at(const char *text, size_t offset);

#endif
