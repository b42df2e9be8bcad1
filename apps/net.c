/* softhop net: one node's network layer and traffic, as a live process. */
#include "apps/command.h"
#include "apps/live_process.h"

static int work(live_process *process)
{
    return live_process_serve_node(process, "net", hop_live_net);
}

int command_net(int argc, char **argv)
{
    static const live_command command = {
        .doc = "Runs one node's network layer and traffic.\v"
               "It waits for the flowgraph's other processes. `softhop channel` gives the results.",
        .takes_node = true,
        .work = work,
    };
    return live_process_main(&command, argc, argv);
}
