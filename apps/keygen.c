/* softhop keygen: a new network key. */
#include <argp.h>

#include "apps/command.h"
#include "lab/key_file.h"

static error_t parse(int key, char *argument, struct argp_state *state)
{
    const char **path = state->input;
    if (key == ARGP_KEY_NO_ARGS)
        argp_error(state, "name a file for the key");
    if (key != ARGP_KEY_ARG || *path)
        return ARGP_ERR_UNKNOWN;
    *path = argument;
    return 0;
}

int command_keygen(int argc, char **argv)
{
    static const struct argp argp = {
        .parser = parse,
        .args_doc = "FILE",
        .doc = "Writes a new network key, readable by its owner alone.\v"
               "Copy it to every node, and name it in the flowgraph as network.key_file.",
    };
    const char *path = NULL;
    argp_parse(&argp, argc, argv, 0, NULL, (void *)&path);
    hop_error error;
    return hop_key_file_create(path, &error) ? 0 : command_fail(&error);
}
