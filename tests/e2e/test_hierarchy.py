"""The hierarchy of clusters on the whole stack. `./dev bench` goes further."""

import json

import graphs
import hierarchies
from program import ProgramTest


class Hierarchy(ProgramTest):
    def test_fifty_switches_settle_with_a_tenth_of_bursts_lost(self):
        places = graphs.connected_places(50, 10, seed=1)
        flowgraph = graphs.flowgraph(places, duration=40, network={"clustering": "hierarchy"})
        flowgraph["channel"]["burst_loss"] = 0.1
        result = self.result("run", self.write("network.yaml", json.dumps(flowgraph)))
        self.assertEqual(hierarchies.faults(result, graphs.disc_graph(places)), [])
        self.assertGreaterEqual(hierarchies.levels(result), 3)  # two hold 36 at most
