/* softhop radio: one node's modem and MAC, as a live process. */
#include "apps/command.h"
#include "apps/live_process.h"

static int work(live_process *process)
{
    return live_process_serve_node(process, "radio", hop_live_radio);
}

int command_radio(int argc, char **argv)
{
    static const live_command command = {
        .doc = "Runs one node's modem and MAC.\v"
               "It waits for the flowgraph's other processes. `softhop channel` gives the results.",
        .takes_node = true,
        .work = work,
    };
    return live_process_main(&command, argc, argv);
}
