"""A second reader of sealed layers, which follows docs/keys.md and uses no libsodium."""

import hashlib
import struct

QUARTERS = [(0, 4, 8, 12), (1, 5, 9, 13), (2, 6, 10, 14), (3, 7, 11, 15),
            (0, 5, 10, 15), (1, 6, 11, 12), (2, 7, 8, 13), (3, 4, 9, 14)]
WORD = 0xffffffff


def chacha(key, last_words):
    """The state before and after ChaCha's twenty rounds."""
    start = struct.unpack("<16I", b"expand 32-byte k" + key + last_words)
    x = list(start)
    for a, b, c, d in QUARTERS * 10:
        for to, add, turned, by in (a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7):
            x[to] = x[to] + x[add] & WORD
            mixed = x[turned] ^ x[to]
            x[turned] = (mixed << by | mixed >> 32 - by) & WORD
    return start, x


def xchacha(key, nonce, data):
    _, x = chacha(key, nonce[:16])
    subkey, stream = struct.pack("<8I", *x[:4], *x[12:]), b""
    while len(stream) < len(data):
        start, x = chacha(subkey, struct.pack("<Q", len(stream) // 64) + nonce[16:])
        stream += struct.pack("<16I", *(a + b & WORD for a, b in zip(start, x)))
    return bytes(a ^ b for a, b in zip(data, stream))


def unseal(secret, base, extra):
    """The two plain layers. Raises AssertionError at a wrong tag."""
    tag_key, cipher_key = (hashlib.blake2b(key=secret, digest_size=32, person=b"softhop1",
                                           salt=struct.pack("<Q", n)).digest() for n in (1, 2))

    def layer(binding, sealed):
        text, tag = sealed[:-8], sealed[-8:]
        if base[0] >> 4 == 2:
            text = xchacha(cipher_key, binding + tag + b"\0", text)
        assert hashlib.blake2b(binding + text, key=tag_key, digest_size=16).digest()[:8] == tag
        return text

    return (layer(base[:6] + bytes(9), base[6:]),
            extra and layer(base[:6] + b"\1" + base[-8:], extra))


def layers_in(capture):
    """The base and extra layers of each burst of a capture, as docs/captures.md lays them out."""
    rest = capture.read_bytes()[24:]
    while rest:
        size, = struct.unpack_from("<I", rest, 8)
        record, rest = rest[16:16 + size], rest[16 + size:]
        base, extra = struct.unpack_from(">HH", record, 20)
        yield record[size - extra - base:size - extra], record[size - extra:]
