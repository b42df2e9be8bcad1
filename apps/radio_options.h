/* How the commands that use one radio name it: FLOWGRAPH and --node, or --device. */
#ifndef APPS_RADIO_OPTIONS_H
#define APPS_RADIO_OPTIONS_H

#include "apps/flowgraph_options.h"
#include "hw/soapy/soapy.h"

/* Starts as zeroes. */
typedef struct {
    flowgraph_options source;
    const char *device;
    bool has_node;
    hop_node_id node;
    double frequency_hz;
    hop_flowgraph *flowgraph; /* once loaded; the caller destroys it */
} radio_options;

/* A child parser, whose input is a radio_options. */
extern const struct argp radio_argp;

/* The settings' line is NULL, or their frequency 0, where the user gave none. */
bool radio_options_load(radio_options *options, hop_soapy_settings *settings, hop_error *error);

/* The same, but both must be given. */
bool radio_options_require(radio_options *options, hop_soapy_settings *settings, hop_error *error);

#endif
