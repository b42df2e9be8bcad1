"""tx, rx and ber, with a channel and formulas that share nothing with the program."""

import json

import numpy as np
from program import ProgramTest
from scipy.signal import resample_poly
from scipy.special import erfc

MODES = ["bpsk-1/2", "qpsk-1/2", "qpsk-3/4", "8psk-1/2", "8psk-2/3", "8psk-5/6", "layered",
         "bpsk", "qpsk", "8psk"]
GAP = 200  # samples


def tail(snr_db, degrees):
    return erfc(10 ** (snr_db / 20) * np.sin(np.radians(degrees))) / 2


def impair(burst, random, ppm=40, echo=0.0, drift=0.0):
    """Random delay, phase and carrier offset, a clock offset, and an echo one symbol late."""
    fine = resample_poly(np.r_[np.zeros(GAP // 2), burst, np.zeros(GAP // 2)], 16, 1,
                         window=("kaiser", 7))
    n = np.arange(len(burst) + GAP)
    times = n * (1 + random.choice([-ppm, ppm]) * 1e-6) + random.random()
    out = np.interp(16 * times, np.arange(len(fine)), fine)
    out += echo * np.exp(2j * np.pi * random.random()) * np.roll(out, 2)
    cycles = random.random() + random.uniform(-0.02, 0.02) * n + drift * (n / 2e6) ** 2 / 2
    return out * np.exp(2j * np.pi * cycles) / np.hypot(1, echo)


class ModemTest(ProgramTest):
    def transmit(self, mode, size, extra, data):
        options = ["--mode", mode, "--bytes", size, "--extra-bytes", extra, "--gap", 0]
        done = self.softhop("tx", *options, "-", "-", input=data, text=False)
        return np.frombuffer(done.stdout, np.complex64)

    def receive(self, samples, *options):
        done = self.softhop("rx", "--json", *options, "-", input=samples.tobytes(), text=False)
        return [json.loads(line) for line in done.stdout.splitlines()]

    def loss(self, mode, snr_db, size=256, extra=0, layer="base", count=60, dc=0, **channel):
        random = np.random.default_rng(1)
        packets = [random.bytes(size + extra) for _ in range(count)]
        bursts = self.transmit(mode, size, extra, b"".join(packets)).reshape(count, -1)
        air = np.concatenate([impair(burst, random, **channel) for burst in bursts]) + dc
        air += random.normal(0, 10 ** (-snr_db / 20), 2 * len(air)).view(complex)
        if dc:
            heard = self.receive(np.round(air.view(float) * 16).astype(np.int8), "--format", "ci8")
        else:
            heard = self.receive(air.astype(np.complex64))
        sent = {(p[:size] if layer == "base" else p[size:]).hex() for p in packets}
        return len(sent - {burst[layer] for burst in heard}) / count


SENSITIVITY = [
    dict(mode="bpsk-1/2", snr_db=0),
    dict(mode="qpsk-1/2", snr_db=2.6),
    dict(mode="8psk-5/6", snr_db=11.5),
    dict(mode="layered", snr_db=3.4, extra=128),
    dict(mode="layered", snr_db=12, extra=128, layer="extra"),
    dict(mode="layered", snr_db=4.2, size=46, extra=24),
    dict(mode="8psk-5/6", snr_db=13, size=1500, ppm=100),
    dict(mode="8psk-2/3", snr_db=14, echo=0.5),
    dict(mode="qpsk-1/2", snr_db=4, dc=10 ** 0.5, drift=1000),
]


class Recordings(ModemTest):
    def test_weak_and_impaired_bursts_decode(self):
        for case in SENSITIVITY:
            with self.subTest(**case):
                self.assertLessEqual(self.loss(**case), 0.02)

    def test_a_file_with_a_short_last_packet_comes_back_in_every_mode(self):
        data = np.random.default_rng(2).bytes(1111)
        (self.folder / "in").write_bytes(data)
        for mode in MODES:
            extra = ["--extra-bytes", 40, "--theta", 9.3] if mode == "layered" else []
            self.softhop("tx", "--mode", mode, "--bytes", 100, *extra, "in", "air")
            self.softhop("rx", "air", "--out", "out")
            self.assertEqual((self.folder / "out").read_bytes(), data, mode)

    def test_every_format_is_read_even_when_cut_mid_sample(self):
        burst = self.transmit("qpsk-1/2", 5, 0, b"hello")
        parts = (burst * np.exp(2j * np.pi * 0.01 * np.arange(len(burst)))).view(float)
        for name, raw in [("cf32", parts.astype("f4")), ("ci16", (parts * 9000).astype("i2")),
                          ("ci8", (parts * 60).astype("i1")),
                          ("cu8", (parts * 60 + 128).astype("u1"))]:
            [heard] = self.receive(raw.view("u1")[:-1], "--format", name)
            self.assertEqual((heard["base"], heard["extra"]), (b"hello".hex(), None))
            self.assertAlmostEqual(heard["cfo_hz"], 20000, delta=40)

    def test_another_systems_recording_holds_no_burst(self):
        done = self.softhop("rx", "--format", "cu8", "--json", self.public_file("modes1.bin"))
        self.assertEqual(done.stdout, "")

    def test_bad_usage_names_the_cause_and_writes_nothing(self):
        self.write("in", "data")
        for command, cause in [("tx --mode qam in out", "8psk-5/6"),
                               ("tx --mode qpsk --bytes 2049 in out", "2048"),
                               ("tx --mode qpsk --extra-bytes 1 in out", "layered"),
                               ("tx --mode layered --theta 30 in out", "22.5"),
                               ("tx --mode qpsk absent out", "absent"),
                               ("tx --mode qpsk . out", "directory"),
                               ("rx --format wav in --out out", "cu8"),
                               ("rx . --out out", "directory"),
                               ("rx in --out in", "replace"),
                               ("ber --mode qpsk --snr 5:1:1", "TO"),
                               ("ber --mode qpsk --snr 1:5:0", "STEP")]:
            self.assertIn(cause, self.softhop(*command.split(), status=2).stderr)
            self.assertEqual([path.name for path in self.folder.iterdir()], ["in"])


class ErrorRates(ProgramTest):
    def assert_follows(self, formula, key, sweep, *options):
        for point in self.result("ber", "--snr", sweep, "--packets", 300, *options)["points"]:
            snr_db = point["snr_db"]
            self.assertLess(point[key], formula(snr_db - 0.5), point)
            self.assertGreater(point[key], formula(snr_db + 0.5), point)
            theory = point[key.replace("ber", "theory_ber")]
            self.assertAlmostEqual(theory / formula(snr_db), 1, delta=0.02)

    def test_uncoded_modes_lie_within_half_a_decibel_of_theory(self):
        self.assert_follows(lambda snr: tail(snr, 90), "ber", "0:8:4", "--mode", "bpsk")
        self.assert_follows(lambda snr: tail(snr, 45), "ber", "3:11:4", "--mode", "qpsk")
        self.assert_follows(lambda snr: 2 / 3 * tail(snr, 22.5), "ber", "8:16:4", "--mode", "8psk")

    def test_merged_decisions_lie_within_half_a_decibel_of_theory(self):
        for theta in (15, 22.5):
            self.assert_follows(lambda snr: (tail(snr, 45 - theta) + tail(snr, 45 + theta)) / 2,
                                "merged_ber", "6:14:4", "--mode", "layered", "--theta", theta)

    def test_the_base_layer_outlives_the_extra_and_missed_bursts_count_as_guesses(self):
        deaf, weak, strong = self.result("ber", "--mode", "layered", "--snr", "-15:25:20",
                                         "--packets", 20)["points"]
        self.assertEqual((deaf["missed"], deaf["per"], deaf["ber"]), (1, 1, 0.5))
        self.assertEqual((weak["per"], weak["extra_per"]), (0, 1))
        self.assertEqual((strong["per"], strong["extra_per"]), (0, 0))

    def test_the_seed_decides_the_result(self):
        first, again, other = (self.result("ber", "--mode", "qpsk", "--snr", 5, "--packets", 20,
                                           "--seed", seed)["points"] for seed in (1, 1, 2))
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)
