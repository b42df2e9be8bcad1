/* What the program's commands share. Each command is one file, and one row in main.c. */
#ifndef APPS_COMMAND_H
#define APPS_COMMAND_H

#include "core/error.h"

/* Prints the error on standard error, and returns the exit status that goes with it. */
int command_fail(const hop_error *error);

/* A command gets its own arguments, with "softhop NAME" as argv[0], and returns an exit status. */
int command_run(int argc, char **argv);
int command_sweep(int argc, char **argv);
int command_up(int argc, char **argv);
int command_channel(int argc, char **argv);
int command_radio(int argc, char **argv);
int command_net(int argc, char **argv);
int command_status(int argc, char **argv);
int command_check(int argc, char **argv);
int command_keygen(int argc, char **argv);
int command_tx(int argc, char **argv);
int command_rx(int argc, char **argv);
int command_ber(int argc, char **argv);
int command_ber_send(int argc, char **argv);
int command_ber_receive(int argc, char **argv);
int command_doctor(int argc, char **argv);

#endif
