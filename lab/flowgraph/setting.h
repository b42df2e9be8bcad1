/*
 * A setting is one row in its section's table. Parsing, --set, error messages and the reference
 * page all come from that row. To add a key, add a field to flowgraph.h and a row.
 */
#ifndef LAB_FLOWGRAPH_SETTING_H
#define LAB_FLOWGRAPH_SETTING_H

#include "lab/flowgraph/flowgraph.h"
#include "lab/flowgraph/limits.h"
#include "lab/flowgraph/value.h"
#include "lab/text/quantity.h"

typedef struct hop_setting hop_setting;
typedef struct hop_section hop_section;

typedef struct {
    hop_flowgraph *flowgraph; /* as far as it has been read; its pool takes what must last */
    hop_error *error;
} hop_reading;

typedef struct {
    bool (*read)(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                 void *field);
    const char *before, *after; /* the words around the range in "expected ..."; may be NULL */
} hop_setting_type;

struct hop_setting {
    const char *key;
    const hop_setting_type *type;
    size_t offset, size; /* of its field: use HOP_FIELD */
    hop_unit unit;
    double low, high;
    const char *(*choice)(size_t index); /* the valid words in turn, then NULL */
    const hop_section *section;          /* the keys below it, or those of each of its items */
    const char *preset;                  /* the default, as a user would write it */
    const char *if_absent; /* or else the default in words; the field is zero until `finish` */
    const char *help;      /* a key with neither default is required, unless it is a section */
};

#define HOP_FIELD(type, member)                                                                    \
    .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)
#define HOP_ANY_TIME .unit = HOP_UNIT_SECONDS, .low = 0, .high = HOP_FLOWGRAPH_SECONDS_MAX
#define HOP_ANY_COORDINATE .unit = HOP_UNIT_METRES, .low = -1e8, .high = 1e8
#define HOP_ANY_SNR .unit = HOP_UNIT_DECIBELS, .low = -200, .high = 200

struct hop_section {
    const hop_setting *settings; /* read in this order; the last has no key */
    /* Checks the keys against one another, and works out what they imply. May be NULL. */
    bool (*finish)(hop_reading *reading, const hop_value *mapping, void *target);
};

/* Each names the field that it fills. */
extern const hop_setting_type hop_type_flag;      /* bool */
extern const hop_setting_type hop_type_whole;     /* an unsigned integer of 1 to 8 bytes */
extern const hop_setting_type hop_type_quantity;  /* double or float */
extern const hop_setting_type hop_type_time;      /* hop_time */
extern const hop_setting_type hop_type_end_time;  /* hop_time, and HOP_NEVER for `never` */
extern const hop_setting_type hop_type_name;      /* const char *: one of `choice` */
extern const hop_setting_type hop_type_choice;    /* an enumeration in the order of `choice` */
extern const hop_setting_type hop_type_file;      /* const char *: a file that can be read */
extern const hop_setting_type hop_type_kept_file; /* const char *: one that need not exist yet */
extern const hop_setting_type hop_type_timeline;  /* hop_timeline */
extern const hop_setting_type hop_type_position;  /* hop_position */
extern const hop_setting_type hop_type_standing;  /* hop_track, of one position */
extern const hop_setting_type hop_type_path;      /* hop_track */
extern const hop_setting_type hop_type_section;   /* the struct that `section` fills */

typedef struct {
    char text[256];
} hop_phrase;

/* What the setting takes, such as "a time from 0 s to 10 ms". */
hop_phrase hop_setting_expects(const hop_setting *setting);

/* Fails with what was expected, what was found, and a remark unless that is NULL. */
bool hop_setting_refuse(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                        const char *remark);

/* Checks that the value is a list of exactly so many items. */
bool hop_setting_check_tuple(hop_reading *reading, const hop_setting *setting,
                             const hop_value *value, size_t count);

/* Checks that the value is a list, or blank, and gives zeroed room for its items. */
void *hop_setting_take_list(hop_reading *reading, const hop_setting *setting,
                            const hop_value *value, size_t limit, size_t item_size);

/* The same, with each item read by the setting's section. NULL on failure. */
void *hop_setting_read_list(hop_reading *reading, const hop_setting *setting, const hop_value *list,
                            size_t limit, size_t item_size);

/* Whether a top-level key is one of those left to the user, as a home for anchors. */
bool hop_key_is_spare(const char *key);

/* Checks that the value is a mapping, and that the section knows all of its keys. */
bool hop_section_check_keys(hop_reading *reading, const hop_section *section,
                            const hop_value *mapping);

/* Reads one key of a mapping, or its default, into the section's struct. */
bool hop_setting_read(hop_reading *reading, const hop_setting *setting, const hop_value *mapping,
                      void *target);
bool hop_section_read(hop_reading *reading, const hop_section *section, const hop_value *mapping,
                      void *target);

#endif
