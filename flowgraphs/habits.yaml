# A hundred walkers: seventy go round their favourite places, and thirty go anywhere.
version: 1
duration: 60s
channel: {model: frame, path_loss: disc, range: 71m, edge_snr: 20dB}
nodes: 100
mobility: {model: habitual, area: 600m, speed: [1m/s, 3m/s], pause: [10s, 60s], random_share: 0.3}
flows:
  - {from: 1, to: 2, service: datagram, rate: 4, bytes: 64, start: 5s}
