# Forty vehicles go their habitual rounds, with three calls among them.
# Try --set network.prediction=false, and count the hard handoffs.
version: 1
duration: 100s
channel: {model: frame, path_loss: disc, range: 250m, edge_snr: 20dB}
network: {routing: predictive, grid: 400m}
nodes: 40
mobility: {model: habitual, area: [1200m, 800m], speed: [5m/s, 12m/s], pause: [5s, 30s], past: 10h}
flows:
  - {from: 1, to: 2, rate: 25, bytes: 46, start: 15s}
  - {from: 3, to: 4, rate: 25, bytes: 46, start: 16s}
  - {from: 5, to: 6, rate: 25, bytes: 46, start: 17s}
