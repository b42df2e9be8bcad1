/* softhop doctor: checks the host and a named radio, and says what to change. */
#include "lab/doctor/doctor.h"

#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/radio_options.h"

#define LISTENING_HZ 915e6 /* only ever to receive on */

enum { OPTION_TRANSMIT = 0x100, OPTION_JSON };

typedef struct {
    radio_options radio;
    bool transmit, json;
} doctor_options;

static error_t parse(int key, __attribute__((unused)) char *text, struct argp_state *state)
{
    doctor_options *options = state->input;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->radio;
        return 0;
    case OPTION_TRANSMIT:
        options->transmit = true;
        return 0;
    case OPTION_JSON:
        options->json = true;
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static bool examine(doctor_options *options, hop_checkup *checkup, hop_error *error)
{
    hop_soapy_settings settings;
    bool loaded = options->transmit ? radio_options_require(&options->radio, &settings, error)
                                    : radio_options_load(&options->radio, &settings, error);
    if (!loaded || !hop_doctor_modem(checkup, settings.sample_rate, error))
        return false;
    hop_doctor_kernel(checkup, "/sys");
    hop_doctor_privileges(checkup);
    if (!settings.line) {
        hop_checkup_add(checkup, "device", "none was named");
        hop_checkup_advise(checkup, HOP_CHECK_SKIPPED, "give --device, or a flowgraph and --node");
        return true;
    }
    settings.receive_only = !options->transmit;
    if (settings.frequency_hz == 0)
        settings.frequency_hz = LISTENING_HZ;
    hop_doctor_radio(checkup, settings, interrupt_catch());
    return true;
}

static bool print(const hop_checkup *checkup, bool json, hop_error *error)
{
    if (json)
        return hop_checkup_print_json(checkup, stdout, error);
    hop_checkup_print_text(checkup, stdout);
    return true;
}

int command_doctor(int argc, char **argv)
{
    static const struct argp_option flags[] = {
        {"transmit", OPTION_TRANSMIT, NULL, 0,
         "Also find the least lead time, which keys the transmitter; needs a frequency", 0},
        {"json", OPTION_JSON, NULL, 0, "Print the checks as JSON", 0},
        {0}};
    static const struct argp_child children[] = {{.argp = &radio_argp}, {0}};
    static const struct argp parser = {
        .options = flags,
        .parser = parse,
        .children = children,
        .doc = "Checks this host and, if one is named, a radio, and says what to change.\v"
               "It never searches for devices. The exit status is 1 if a check failed."};
    doctor_options options = {0};
    argp_parse(&parser, argc, argv, 0, NULL, &options);

    hop_error error;
    hop_checkup checkup = {0};
    bool done = examine(&options, &checkup, &error) && print(&checkup, options.json, &error);
    hop_flowgraph_destroy(options.radio.flowgraph);
    if (!done)
        return command_fail(&error);
    return hop_checkup_has_failure(&checkup) ? HOP_FAILED : 0;
}
