/* The softhop program: finds the command, runs it, and makes sure that its output got out. */
#include <argp.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "apps/command.h"

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} command;

static const command commands[] = {
    {"run", command_run, "run a flowgraph in one process, on virtual time"},
    {"sweep", command_sweep, "run a flowgraph over values of its keys and seeds, and plot"},
    {"up", command_up, "start and supervise a flowgraph's live processes"},
    {"channel", command_channel, "the loopback channel process, alone"},
    {"radio", command_radio, "one node's radio process (modem and MAC), alone"},
    {"net", command_net, "one node's network process, alone"},
    {"status", command_status, "show a live node's neighbours, routes, slots and circuits"},
    {"check", command_check, "validate a flowgraph, and say what it implies"},
    {"keygen", command_keygen, "write a new network key"},
    {"tx", command_tx, "turn a file into bursts of samples"},
    {"rx", command_rx, "find and decode the bursts in a recording"},
    {"ber", command_ber, "measure error rates through the modem"},
    {"ber-send", command_ber_send, "transmit a known sequence from a radio"},
    {"ber-receive", command_ber_receive, "measure that sequence's error rates on another"},
    {"doctor", command_doctor, "check this host and a radio, and say what to change"},
    {0},
};

static void usage(FILE *out)
{
    fprintf(out, "usage: softhop COMMAND [OPTION...]\n"
                 "A mobile mesh radio stack whose calls survive a fading link.\n\n");
    for (const command *row = commands; row->name; row++)
        fprintf(out, "  %-12s %s\n", row->name, row->summary);
    fprintf(out, "\n`softhop COMMAND --help` gives a command's options.\n");
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        usage(stderr);
        return HOP_BAD_INPUT;
    }
    if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
        usage(stdout);
        return 0;
    }
    if (!strcmp(argv[1], "--version")) {
        printf("softhop %s\n", SOFTHOP_VERSION);
        return 0;
    }
    for (const command *row = commands; row->name; row++) {
        if (strcmp(argv[1], row->name) == 0) {
            static char title[32];
            snprintf(title, sizeof title, "softhop %s", row->name);
            argv[1] = title;
            return row->run(argc - 1, argv + 1);
        }
    }
    fprintf(stderr, "softhop: there is no command \"%s\"\n\n", argv[1]);
    usage(stderr);
    return HOP_BAD_INPUT;
}

/* At exit, since argp leaves by that way after --help. */
static void check_output(int status, void *unused)
{
    (void)unused;
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == 0) {
        fprintf(stderr, "softhop: cannot write to standard output: %s\n", strerror(errno));
        _exit(HOP_FAILED);
    }
}

int main(int argc, char **argv)
{
    argp_err_exit_status = HOP_BAD_INPUT;
    /* A closed pipe or a limit on file size is an error to report, after clearing up. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    on_exit(check_output, NULL);
    return dispatch(argc, argv);
}
