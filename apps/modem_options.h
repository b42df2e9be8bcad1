/* The flags that describe a packet, which `tx` and `ber` share, and readers for numeric flags. */
#ifndef APPS_MODEM_OPTIONS_H
#define APPS_MODEM_OPTIONS_H

#include <argp.h>

#include "lab/text/quantity.h"
#include "phy/modem.h"

typedef struct {
    hop_modem_packet packet; /* without its data */
    bool has_mode, has_extra_size, has_theta;
} modem_options;

/* One child parser, whose input is a modem_options. */
extern const struct argp_child modem_option_parsers[];

/* On a bad value these print why, and exit. */
double option_number(const struct argp_state *state, const char *flag, const char *text,
                     hop_unit unit, double low, double high);
size_t option_count(const struct argp_state *state, const char *flag, const char *text, size_t low,
                    size_t high);

#endif
