"""A second transmitter, which follows docs/air-format.md, against tx and rx."""

import json
import re
import zlib
from fractions import Fraction
from math import ceil
from pathlib import Path

import numpy as np
from program import ProgramTest

MATRICES = (Path(__file__).parents[2] / "phy/code/matrices.c").read_text()
MODES = {"bpsk-1/2": (0, 1, "1/2"), "qpsk-1/2": (1, 2, "1/2"), "qpsk-3/4": (2, 2, "3/4"),
         "8psk-1/2": (3, 3, "1/2"), "8psk-2/3": (4, 3, "2/3"), "8psk-5/6": (5, 3, "5/6"),
         "layered": (None, 2, "1/2"), "bpsk": (7, 1, None), "qpsk": (8, 2, None),
         "8psk": (9, 3, None)}  # the scheme, the base layer's planes and the rate


def sequence():
    s = [1] + [0] * 14
    while len(s) < 60000:
        s.append(s[-1] ^ s[-15])
    return np.array(s[15:])


S = sequence()


def opening(version, scheme, base_size, extra_size):
    a, b, c = np.array([[1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]])
    fields = version << 29 | scheme << 23 | (base_size - 1) << 12 | extra_size
    word = [int(bit) for bit in f"{fields:032b}{zlib.crc32(fields.to_bytes(4, 'big')) % 4096:012b}"]
    code = [sum(word[n - k] for k in range(7) if generator >> k & 1) % 2
            for n in range(44) for generator in (0o133, 0o171, 0o165)]
    header = np.delete(code, [32, 65, 98, 131]) ^ S[1000:1128]
    return np.r_[-b, a, -b, -c, a, -a, a, -b, -c, b, -c, -b, -a, a, c, a, 1 - 2 * header]


def parity_columns(message, length, rate):
    table = re.search(rf"shifts_{length}_{rate.numerator}_{rate.denominator}\[.*?= (.*?);",
                      MATRICES, re.S)
    shifts = np.array(re.findall(r"-?\d+", table[1]), int).reshape(-1, 24)
    word = np.r_[message, np.zeros(length - len(message), int)].reshape(24, -1)
    first = 24 - len(shifts)

    def check(row):
        return sum(np.roll(column, -h) for column, h in zip(word, row) if h >= 0) % 2

    word[first] = sum(map(check, shifts)) % 2
    for index, row in enumerate(shifts[:-1]):
        word[first + 1 + index] = check(row)
    return word[first:]


class Layer:
    def __init__(self, data, planes, rate):
        framed = data + zlib.crc32(data).to_bytes(4, "big")
        self.bits = np.unpackbits(np.frombuffer(framed, np.uint8)).astype(int)
        self.planes, self.rate = planes, rate and Fraction(rate)
        self.needs = ceil(len(self.bits) / planes)
        if rate:
            self.count = ceil(len(self.bits) / (1944 * self.rate))
            k = ceil(len(self.bits) / self.count)
            self.length = min(n for n in (648, 1296, 1944) if n * self.rate >= k)
            parity = max(ceil(k * (1 - self.rate) / self.rate), self.length * (1 - self.rate) / 2)
            self.needs = self.count * ceil((k + parity) / planes)

    def codeword(self, i, symbols):
        total = len(self.bits)
        message = self.bits[i * total // self.count:(i + 1) * total // self.count]
        parity = parity_columns(message, self.length, self.rate)
        span = (i + 1) * symbols // self.count - i * symbols // self.count
        return np.resize(np.r_[message, parity[::2].flat, parity[1::2].flat], (self.planes, span))

    def fill(self, symbols):
        if self.rate:
            return np.hstack([self.codeword(i, symbols) for i in range(self.count)])
        return np.pad(self.bits, (0, self.planes * symbols - len(self.bits))).reshape(-1, symbols)


def points(bits, theta):
    signs = 1 - 2 * bits
    if len(bits) == 1:
        return signs[0]
    angle = np.radians(45 - theta * signs[2] if len(bits) == 3 else 45)
    return signs[0] * np.cos(angle) + 1j * signs[1] * np.sin(angle)


def shape(symbols):
    t, beta = np.arange(-12, 13) / 2, 0.35
    pulse = (1 - beta) * np.sinc((1 - beta) * t) + 4 * beta / np.pi * np.cos(np.pi * (1 + beta) * t)
    pulse /= 1 - (4 * beta * t) ** 2
    return np.convolve(np.kron(symbols, [1, 0]), pulse * np.sqrt(2 / np.sum(pulse ** 2)))


def burst(mode, base, extra=b"", theta=22.5, version=1, scheme=None):
    own_scheme, planes, rate = MODES[mode]
    layers = [Layer(base, planes, rate)] + ([Layer(extra, 1, rate)] if extra else [])
    count = max(layer.needs for layer in layers)
    bits = np.vstack([layer.fill(count) for layer in layers])
    if mode == "layered":
        theta = int(2 * theta + 0.5) / 2
        own_scheme = int(16 + 2 * (theta - 5))
        bits = np.pad(bits, ((0, 3 - len(bits)), (0, 0)))
    bits ^= [S[4000 + 10000 * plane:][:count] for plane in range(len(bits))]
    starts = np.arange(0, count, 32)
    payload = np.insert(points(bits, theta), starts, 1 - 2 * S[2000:][:len(starts)])
    start = opening(version, scheme or own_scheme, len(base), len(extra))
    return shape(np.r_[start, payload]).astype(np.complex64)


class AirFormat(ProgramTest):
    def assert_sent_as_documented(self, mode, size, extra=0, theta=22.5):
        data = np.random.default_rng(size).bytes(size + extra)
        options = ["--extra-bytes", extra, "--theta", theta] if mode == "layered" else []
        done = self.softhop("tx", "--mode", mode, "--bytes", size, "--gap", 0, *options, "-", "-",
                            input=data, text=False)
        np.testing.assert_allclose(np.frombuffer(done.stdout, np.complex64),
                                   burst(mode, data[:size], data[size:], theta), atol=2e-3,
                                   err_msg=f"{mode}, {size} + {extra} bytes")

    def test_every_mode_and_code_is_sent_as_the_manual_says(self):
        for mode in MODES:
            for size in (1, 70, 110, 190, 2048):
                self.assert_sent_as_documented(mode, size)

    def test_either_layer_may_be_the_longer_at_any_angle(self):
        for size, extra, theta in [(88, 40, 15), (3, 700, 5), (700, 3, 9.3)]:
            self.assert_sent_as_documented("layered", size, extra, theta)

    def test_other_versions_and_spare_schemes_are_ignored(self):
        others = [{"version": version} for version in (0, 2, 7)]
        others += [{"scheme": scheme} for scheme in (6, 10, 15, 52, 63)]
        air = np.concatenate([burst("qpsk-1/2", b"other", **header) for header in others]
                             + [burst("qpsk-1/2", b"ours")])
        done = self.softhop("rx", "--json", "-", input=air.tobytes(), text=False)
        self.assertEqual([json.loads(line)["base"] for line in done.stdout.splitlines()],
                         [b"ours".hex()])
