"""tx and rx on files and pipes as users bring them, against NumPy's reading of each format."""

import json
import os
import resource
import select
import signal
import subprocess
import tarfile
import wave

import numpy as np
from program import SOFTHOP, ProgramTest
from scipy.signal import resample

DATA = np.random.default_rng(1).bytes(192)
TX = ["tx", "--mode", "qpsk-1/2", "--bytes", "64"]
TYPES = {"cf32_le": "<f4", "cf32_be": ">f4", "cf64_le": "<f8", "ci32_le": "<i4", "ci16_le": "<i2",
         "ci16_be": ">i2", "cu16_le": "<u2", "cu32_be": ">u4", "ci8": "i1", "cu8": "u1"}


def stored(samples, datatype):
    kind = np.dtype(TYPES[datatype])
    parts = samples.astype(complex).view(float)
    if kind.kind != "f":
        parts = np.round((parts / 4 + (kind.kind == "u")) * 2.0 ** (8 * kind.itemsize - 1))
    return parts.astype(kind).tobytes()


def tone(hertz, rate, count):
    return np.exp(2j * np.pi * hertz / rate * np.arange(count))


def widen(samples, rate):
    """From 2 Msamples/s, by Fourier interpolation."""
    padded = np.r_[samples, np.zeros(-len(samples) % 250 + 250)]
    return resample(padded, round(len(padded) * rate / 2e6))


class RecordingTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.put("in", DATA)
        self.clean = self.transmit()

    def put(self, name, content):
        (self.folder / name).write_bytes(content)

    def names(self):
        return sorted(path.name for path in self.folder.iterdir())

    def transmit(self, *options, kind=np.complex64):
        return np.frombuffer(self.softhop(*TX, *options, "in", "-", text=False).stdout, kind)

    def hear(self, *arguments, says=""):
        """Checks that every packet comes back, with that warning or none."""
        done = self.softhop("rx", "--json", *arguments)
        bursts = [json.loads(line) for line in done.stdout.splitlines()]
        self.assertEqual("".join(burst["base"] or "?" for burst in bursts), DATA.hex())
        self.assertIn(says, done.stderr)
        self.assertEqual(bool(says), bool(done.stderr), done.stderr)
        return bursts

    def refuse(self, command, cause):
        before = self.names()
        self.assertIn(cause, self.softhop(*command.split(), status=2).stderr)
        self.assertEqual(self.names(), before)


class Rates(RecordingTest):
    def test_time_and_frequency_are_true_at_every_rate(self):
        starts = np.arange(3) * (len(self.clean) + 200) / 3 + 1000
        for rate, offset in [(2e6, 3e5), (2.048e6, 0), (2.4e6, -25e4), (8e6, 2e6), (61.44e6, -2e7)]:
            wide = widen(np.r_[np.zeros(1000), self.clean], rate)
            self.put("air", stored(wide * tone(offset + 30e3, rate, len(wide)), "cf32_le"))
            for burst, start in zip(self.hear("air", "--rate", rate, "--offset", offset), starts):
                self.assertAlmostEqual(burst["sample"] * 2e6 / rate, start, delta=0.1)
                self.assertAlmostEqual(burst["cfo_hz"], 30e3, delta=20)

    def test_tx_gives_the_same_waveform_at_any_rate_and_offset(self):
        wide = self.transmit("--rate", "1.2MHz", "--symbol-rate", "250kHz", "--offset", "-300kHz")
        expected = widen(self.clean, 4.8e6)[:len(wide)] * tone(-3e5, 1.2e6, len(wide))
        self.assertAlmostEqual(len(wide), 2.4 * len(self.clean), delta=1)
        self.assertLess(np.mean(abs(wide - expected) ** 2), 1e-4)

    def test_a_dc_spike_and_a_strong_neighbour_do_no_harm(self):
        wide = widen(np.r_[np.zeros(500), self.clean], 8e6)
        air = wide * tone(4e5, 8e6, len(wide)) + 10 + 100 * tone(2.5e6, 8e6, len(wide))
        self.put("air", stored(air, "cf32_le"))
        self.hear("air", "--rate", "8MHz", "--offset", "400kHz")

    def test_a_signal_that_does_not_fit_is_refused_with_the_remedy(self):
        self.refuse("tx --mode qpsk --rate 1MHz in out", "--symbol-rate of 500 kHz")
        self.refuse("tx --mode qpsk --offset 1MHz in out", "--rate of 3.35 MHz")
        self.refuse("rx --rate 1e12 in", "raise --symbol-rate")
        self.refuse("rx --rate fast in", "2.4MHz")


class RawFiles(RecordingTest):
    def test_integers_use_their_range_without_clipping(self):
        parts = self.clean.view(np.float32)
        for name, kind, zero, full in [("ci16", "<i2", 0, 32767), ("cs8", "i1", 0, 127),
                                       ("cu8", "u1", 127.5, 127)]:
            self.softhop(*TX, "in", f"air.{name}")
            levels = np.fromfile(self.folder / f"air.{name}", kind) - zero
            self.assertTrue(0.6 * full < abs(levels).max() < full)
            self.assertLess(abs(levels - parts * (levels @ parts) / (parts @ parts)).max(), 0.6)
            self.hear(f"air.{name}")

    def test_damage_costs_no_whole_burst(self):
        for options in [[], ["--offset", "1kHz"]]:
            damage = np.repeat([0, np.nan, np.inf, 1e38, 1e14, 0], 300).astype(np.complex64)
            self.put("air", damage.tobytes() + self.clean.tobytes() + b"cut")
            self.hear("air", *options, says="middle of a sample")

    def test_nothing_in_gives_nothing_out(self):
        self.put("in", b"")
        self.assertEqual(len(self.transmit("--rate", "8MHz")), 0)
        self.softhop(*TX, "in", "air.sigmf-meta")
        for name in ["in", "air"]:
            self.assertIn("empty", self.softhop("rx", name).stderr)

    def test_files_of_other_kinds_are_named(self):
        with wave.open(str(self.folder / "air.wav"), "wb") as file:
            file.setparams((2, 2, 2000000, 0, "NONE", ""))
            file.writeframes(stored(self.clean, "ci16_le"))
        self.write("notes", "0.5, 0.25\n")
        self.refuse("rx air.wav --out out", "WAV")
        self.hear("air.wav", "--format", "ci16")
        self.refuse("rx notes", "text")
        self.refuse("rx .", "directory")

    def test_no_input_is_overwritten(self):
        self.softhop(*TX, "--sigmf", "in", "air")
        for command in ["tx --mode qpsk in ./in", "tx --mode qpsk air.sigmf-meta air.sigmf-data",
                        "rx air --out air.sigmf-data", "rx air --out air.sigmf-meta"]:
            self.refuse(command, "replace")

    def test_public_files_are_read_or_explained(self):
        self.refuse(f"rx {self.public_file('sigmf_logo.sigmf-data')}", "real-valued")
        self.refuse(f"rx {self.public_file('srsran-gnb-short2.sigmf-meta')}", "missing")
        done = self.softhop("rx", "--json", "--format", "cu8", self.public_file("modes1.bin"))
        self.assertEqual(done.stdout, "")


class Streams(RecordingTest):
    def start(self, *arguments, stdin=subprocess.PIPE):
        process = subprocess.Popen([SOFTHOP, *arguments], cwd=self.folder, stdin=stdin,
                                   stdout=subprocess.PIPE)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def test_a_live_pipe_prints_each_burst_and_keeps_its_bytes_when_interrupted(self):
        tx = self.start(*TX, "-", "-")
        rx = self.start("rx", "-", "--json", "--out", "out", stdin=tx.stdout)
        tx.stdin.write(DATA[:128])
        tx.stdin.flush()
        self.assertTrue(select.select([rx.stdout], [], [], 20)[0])
        self.assertEqual(json.loads(rx.stdout.readline())["base"], DATA[:64].hex())
        rx.send_signal(signal.SIGINT)
        self.assertEqual(rx.wait(20), 0)
        self.assertEqual((self.folder / "out").read_bytes()[:64], DATA[:64])

    def test_a_closed_pipe_is_an_error(self):
        self.put("air", self.clean.tobytes())
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for command in [[*TX, "in", "-"], ["rx", "air", "--out", "out"]]:
            done = subprocess.run([SOFTHOP, *command], cwd=self.folder, stdout=writer,
                                  stderr=subprocess.PIPE, text=True, timeout=20)
            self.assertEqual((done.returncode, self.names()), (1, ["air", "in"]))
            self.assertIn("Broken pipe", done.stderr)

    def test_running_out_of_room_spoils_no_earlier_recording(self):
        for name in ["air", "pair.sigmf-meta", "packed.sigmf"]:
            self.softhop(*TX, "in", name)
            before = self.names()
            self.softhop(*TX, "--rate", "8MHz", "in", name, status=1,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999)))
            self.assertEqual(self.names(), before)
            self.hear(name)


class Sigmf(RecordingTest):
    def record(self, data, captures=(), encoding="utf-8", **keys):
        keys = {"datatype": "cf32_le", "sample_rate": 2e6, "version": "0.0.2", **keys}
        meta = {"captures": [{f"core:{k}": v for k, v in each.items()} for each in captures],
                "global": {f"core:{k}": v for k, v in keys.items() if v is not None}}
        self.put("air.sigmf-meta", json.dumps(meta).encode(encoding))
        self.put(keys.get("dataset", "air.sigmf-data"), data)

    def test_tx_annotates_each_burst_and_rx_takes_any_of_the_names(self):
        self.softhop(*TX, "--format", "ci16", "--rate", "5MHz", "--offset", "1MHz", "in",
                     "air.sigmf-data")
        meta = json.loads((self.folder / "air.sigmf-meta").read_text())
        self.assertEqual(meta["global"]["core:datatype"], "ci16_le")
        self.assertEqual(meta["global"]["core:sample_rate"], 5e6)
        self.assertEqual(len(meta["annotations"]), 3)
        for name in ["air", "air.sigmf-meta", "air.sigmf-data"]:
            for burst, note in zip(self.hear(name), meta["annotations"]):
                self.assertAlmostEqual(burst["sample"], note["core:sample_start"], delta=1)

    def test_archives_pass_both_ways_between_us_and_tar(self):
        self.softhop(*TX, "in", "ours.sigmf")
        with tarfile.open(self.folder / "ours.sigmf") as archive:
            self.assertEqual(archive.extractfile("ours/ours.sigmf-data").read(),
                             self.clean.tobytes())
        self.record(self.clean.tobytes())
        with tarfile.open(self.folder / "theirs.sigmf.gz", "w:gz") as archive:
            for name in ["air.sigmf-data", "air.sigmf-meta"]:
                archive.add(self.folder / name, f"air/{name}")
        self.hear("ours")
        self.hear("theirs.sigmf.gz")
        self.put("cut.sigmf", (self.folder / "ours.sigmf").read_bytes()[:9000])
        self.refuse("rx cut.sigmf --out out", "cannot read")

    def test_every_complex_datatype_and_text_encoding_is_read(self):
        for datatype, encoding in zip(TYPES, ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"] * 3):
            self.record(stored(self.clean, datatype), datatype=datatype, encoding=encoding)
            self.hear("air")

    def test_headers_trailers_and_other_channels_are_passed_over(self):
        data = np.c_[np.zeros_like(self.clean), self.clean].tobytes()
        self.record(b"abc" + data[:8000] + b"defgh" + data[8000:] + b"end", dataset="air.dat",
                    num_channels=2, trailing_bytes=3,
                    captures=[dict(header_bytes=3), dict(sample_start=500, header_bytes=5)])
        self.assertAlmostEqual(self.hear("air", "--channel", 1)[0]["sample"], 0, delta=0.1)
        self.assertIn("channel 0 of 2", self.softhop("rx", "air").stderr)
        self.refuse("rx air --channel 2", "no channel 2")

    def test_flags_fill_gaps_in_the_metadata_and_overrule_it_aloud(self):
        self.record(self.clean.tobytes(), sample_rate=None)
        self.hear("air", says="assuming")
        self.hear("air", "--rate", "2MHz")
        self.record(self.clean.tobytes(), sample_rate=8e6, datatype="ci8")
        self.hear("air", "--rate", "2MHz", "--format", "cf32", says="metadata says 8 MHz")

    def test_unusable_metadata_names_the_cause(self):
        for keys, cause in [(dict(datatype="rf32_le"), "real-valued"), (dict(datatype="x"), '"x"'),
                            (dict(datatype=None), "core:datatype"),
                            (dict(sample_rate="fast"), "core:sample_rate"),
                            (dict(num_channels=1.5), "whole")]:
            self.record(b"", **keys)
            self.refuse("rx air", cause)
        self.write("air.sigmf-meta", "{\n\n,")
        self.refuse("rx air", "line 3")
        (self.folder / "air.sigmf-meta").unlink()
        self.refuse("rx air.sigmf-data", "--format")
