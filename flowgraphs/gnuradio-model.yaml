# Two nodes that hear each other only through GNU Radio. Start channel_model.grc, then `softhop up`.
version: 1
duration: 10s
nodes: 2
channel:
  links: []
gnuradio:
  links:
    - {from: 1, to: 2, send: "tcp://127.0.0.1:5570", receive: "tcp://127.0.0.1:5571"}
    - {from: 2, to: 1, send: "tcp://127.0.0.1:5572", receive: "tcp://127.0.0.1:5573"}
flows:
  - {from: 1, to: 2, service: datagram, rate: 50, bytes: 64, start: 1s}
