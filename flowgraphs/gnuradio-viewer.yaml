# A busy link, and a tap of what node 2 receives. Run it with `softhop up`, and watch in viewer.grc.
version: 1
nodes: 2
radio: {mode: 8psk-2/3}
channel:
  links:
    - {between: [1, 2], snr: 22dB}
gnuradio:
  taps:
    - {node: 2, address: "tcp://127.0.0.1:5560"}
flows:
  - {from: 1, to: 2, service: datagram, rate: 100, bytes: 600, start: 1s}
