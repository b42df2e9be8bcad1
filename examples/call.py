"""A call between two apps. Give it the sockets of nodes 1 and 2, as `softhop up` prints them."""

import json
import sys
from typing import Any

import zmq

PORT = 7  # any number that the two ends agree on


def connect(address: str) -> Any:
    node = zmq.Context.instance().socket(zmq.DEALER)
    node.setsockopt(zmq.RCVTIMEO, 60_000)  # a node that is not there gives no sign
    node.setsockopt(zmq.LINGER, 0)
    node.connect(address)
    return node


def ask(node: Any, kind: str, *layers: bytes, **fields: int) -> None:
    """A message is a JSON header, then the base layer and the extra layer, if it has them."""
    node.send_multipart([json.dumps({"version": 1, "type": kind, **fields}).encode(), *layers])


def expect(node: Any, kind: str) -> tuple[Any, list[bytes]]:
    """Passes over other messages, such as the `alive` that comes each second."""
    while True:
        first, *layers = node.recv_multipart()
        header = json.loads(first)
        if header["type"] == kind:
            return header, layers
        if header["type"] in ("error", "refused"):
            sys.exit(f"the node says: {header}")


caller, listener = connect(sys.argv[1]), connect(sys.argv[2])
ask(listener, "listen", port=PORT)
expect(listener, "ok")

# Reserve slots all the way for 10 packets a second, of up to 32 + 16 bytes.
ask(caller, "open", to=2, port=PORT, rate=10, bytes=32, extra_bytes=16)
circuit = expect(caller, "admitted")[0]["circuit"]

# The base layer stands alone. The extra layer arrives with it when the links are good.
ask(caller, "send", b"hello", b", in full", circuit=circuit)
delivery, received = expect(listener, "delivered")
print(f"node {delivery['from']} says: {b''.join(received).decode()}")
ask(caller, "close", circuit=circuit)
