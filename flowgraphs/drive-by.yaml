# An endpoint drives at 20 m/s past a row of six switches, in a call from the first.
# Try --set flows.0.roaming=extend, tree or copy.
version: 1
duration: 56s
channel: {model: frame, path_loss: power, range: 250m, edge_snr: 8dB}
nodes:
  - {id: 1, at: [0, 0]}
  - {id: 2, at: [150, 0]}
  - {id: 3, at: [300, 0]}
  - {id: 4, at: [450, 0]}
  - {id: 5, at: [600, 0]}
  - {id: 6, at: [750, 0]}
  - {id: 7, role: endpoint, path: [[10s, 150, 60], [40s, 750, 60], [55s, 450, 60]]}
flows:
  - {from: 1, to: 7, rate: 50, bytes: 46, extra_bytes: 24, start: 8s}
