# MMWN's reconnaissance: one group of six stays while three go east, north-east and north, and back.
version: 1
duration: 600s
channel: {model: frame, path_loss: disc, range: 2km, edge_snr: 20dB}
nodes: 24
mobility:
  model: group
  area: 6km
  groups:
    - {at: [1km, 1km], spread: 1km, speed: 0}
    - &scouts {at: [1km, 1km], spread: 1km, speed: 16m/s, reverse_every: 150s, heading: 0deg}
    - {<<: *scouts, heading: 45deg}
    - {<<: *scouts, heading: 90deg}
flows:
  - {from: 7, to: 1, service: datagram, rate: 1, start: 5s}
  - {from: 13, to: 1, service: datagram, rate: 1, start: 5s}
  - {from: 19, to: 1, service: datagram, rate: 1, start: 5s}
