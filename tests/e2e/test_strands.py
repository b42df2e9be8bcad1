"""Calls over several circuits, and both ways. `./dev bench strands` tries many seeds."""

from program import FLOWGRAPHS, ProgramTest, routers


class Strands(ProgramTest):
    def run_case(self, name, *settings):
        options = [word for setting in ("channel.model=frame", *settings)
                   for word in ("--set", setting)]
        result = self.result("run", FLOWGRAPHS / f"{name}.yaml", *options)
        for flow in result["flows"]:
            self.assertEqual((flow["duplicates"], flow["reordered"], flow["in_flight"]), (0, 0, 0))
            self.assertEqual(flow["sent"], flow["delivered"] + flow["dropped"])
        return result

    def test_a_duplicated_call_hides_a_dead_relay_under_every_router(self):
        for router in routers():
            with self.subTest(router):
                result = self.run_case("hard-break", f"network.routing={router}",
                                       "flows.0.spread=duplicate")
                [flow] = result["flows"]
                self.assertEqual((flow["delivered"], flow["path"]), (400, [1, 3, 4]))
                self.assertLessEqual(flow["longest_gap_ms"], 40)

    def test_a_standby_taking_over_is_a_handoff(self):
        result = self.run_case("hard-break", "flows.0.paths=2")
        [flow], [handoff] = result["flows"], result["handoffs"]
        self.assertEqual((flow["delivered"], flow["paths"]), (400, [[1, 3, 4]]))
        self.assertEqual((handoff["cause"], handoff["lost"], handoff["path"]),
                         ("hard", 0, [1, 3, 4]))
        self.assertEqual(handoff["rung"], "strand")

    def test_stripes_are_admitted_where_one_circuit_is_refused(self):
        # Six slots a hop, on three hops that cannot share any, are 18 of the 15 that there are.
        [single] = self.run_case("stripes", "flows.0.paths=1")["flows"]
        self.assertEqual(single["refusal"], "no_capacity")
        [striped] = self.run_case("stripes")["flows"]
        self.assertCountEqual(striped["paths"], [[1, 2, 3, 6], [1, 4, 5, 6]])
        self.assertEqual(striped["delivered"], striped["sent"])

    def test_a_two_way_call_has_an_entry_for_each_direction(self):
        flows = self.run_case("hard-break", "flows.0.two_way=true",
                              "flows.0.spread=duplicate")["flows"]
        self.assertEqual([(flow["from"], flow["path"], flow["delivered"]) for flow in flows],
                         [(1, [1, 3, 4], 400), (4, [4, 3, 1], 400)])

    def test_room_for_one_direction_alone_refuses_both(self):
        # Three slots on each of three hops are 9 of the 15, and twice that is too many.
        chain = ", ".join(f"{{between: {pair}, snr: 20dB}}" for pair in ([1, 2], [2, 3], [3, 6]))
        one_way = ("flows.0.rate=150", "flows.0.paths=1", f"channel.links=[{chain}]")
        self.assertTrue(self.run_case("stripes", *one_way)["flows"][0]["admitted"])
        flows = self.run_case("stripes", *one_way, "flows.0.two_way=true")["flows"]
        self.assertEqual([(flow["admitted"], flow["refusal"]) for flow in flows],
                         [(False, "no_capacity")] * 2)

    def test_only_a_call_may_have_paths(self):
        done = self.softhop("check", FLOWGRAPHS / "hard-break.yaml", "--set", "flows.0.paths=2",
                            "--set", "flows.0.service=datagram", status=2)
        self.assertIn("a datagram flow has no paths", done.stderr)
