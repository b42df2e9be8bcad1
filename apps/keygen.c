/* softhop keygen: a new key, for a network or for one end of a remote app's connection. */
#include <argp.h>
#include <stdio.h>

#include "apps/command.h"
#include "lab/key_file.h"

enum { OPTION_PUBLIC = 0x100 };

typedef struct {
    const char *path;
    bool public;
} keygen_options;

static error_t parse(int key, char *argument, struct argp_state *state)
{
    keygen_options *options = state->input;
    if (key == ARGP_KEY_NO_ARGS)
        argp_error(state, "name a file for the key");
    if (key == OPTION_PUBLIC)
        options->public = true;
    else if (key == ARGP_KEY_ARG && !options->path)
        options->path = argument;
    else
        return ARGP_ERR_UNKNOWN;
    return 0;
}

static bool print_public(const char *path, hop_error *error)
{
    hop_key key;
    return hop_key_file_read(path, &key, error) && puts(hop_key_public(&key).hex);
}

int command_keygen(int argc, char **argv)
{
    static const struct argp_option rows[] = {
        {"public", OPTION_PUBLIC, 0, 0, "Print the CURVE public key of an existing FILE", 0},
        {0},
    };
    static const struct argp argp = {
        .options = rows,
        .parser = parse,
        .args_doc = "FILE",
        .doc = "Writes a new key, readable by its owner alone.\v"
               "For a network, copy it to every node and name it as network.key_file.",
    };
    keygen_options options = {0};
    argp_parse(&argp, argc, argv, 0, NULL, &options);
    hop_error error;
    bool done = (options.public ? print_public : hop_key_file_create)(options.path, &error);
    return done ? 0 : command_fail(&error);
}
