#include "apps/command.h"

#include <stdio.h>

int command_fail(const hop_error *error)
{
    fprintf(stderr, "softhop: %s\n", error->message);
    return (int)error->kind;
}
