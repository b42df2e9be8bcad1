/* The constants that the frame's encoder and decoder share. */
#ifndef MAC_FRAME_TAGS_H
#define MAC_FRAME_TAGS_H

/* A record opens with a tag: its kind in the top three bits, and flags below. */
enum {
    RECORD_PIECE,
    RECORD_ACK,
    RECORD_HELLO,
    RECORD_CLAIMS,
    RECORD_OBJECTION,
    RECORD_ECHO,
    RECORD_BOOST
};
enum { RECORD_SHIFT = 5, RECORD_FLAGS = 31 };

enum { HEADER_VERSION_SHIFT = 4, HEADER_NEWCOMER = 4, LOAD_MASK = 3 };
enum { PIECE_EVERYONE = 1, PIECE_SAME_ADDRESSEE = 2, PIECE_EXTRA = 4, PIECE_PART = 8 };
enum { ACK_HISTORY = 1, ACK_WEAK = 2, ACK_ASKS = 4, ACK_ANSWERS = 8 };
enum { HELLO_PARTIAL = 1, HELLO_DISCIPLINED = 16 };
enum { LINK_QUALITY_SHIFT = 4, LINK_WEAK = 8, LINK_TWO_WAY = 4 };
enum { LONG_SIZE = 0x80 }; /* a size from here up takes two bytes, with this bit in the first */

#define RATE_STEP 1e-8
#define SNR_STEP_DB 0.25f
#define SNR_FLOOR_DB (-16.0f)

#endif
