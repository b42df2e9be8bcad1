# 1000 nodes moving as those of mobile-50.yaml do, at the same density, with ten flows.
version: 1
duration: 60s
channel: {model: frame, path_loss: disc, range: 250m, edge_snr: 20dB}
nodes: 1000
mobility: {model: random-waypoint, area: [3000m, 3000m], speed: [1, 20]}
flows:
  - {from: 1, to: 51, service: datagram, rate: 4, bytes: 64, start: 20.0s, stop: 55s}
  - {from: 101, to: 151, service: datagram, rate: 4, bytes: 64, start: 20.1s, stop: 55s}
  - {from: 201, to: 251, service: datagram, rate: 4, bytes: 64, start: 20.2s, stop: 55s}
  - {from: 301, to: 351, service: datagram, rate: 4, bytes: 64, start: 20.3s, stop: 55s}
  - {from: 401, to: 451, service: datagram, rate: 4, bytes: 64, start: 20.4s, stop: 55s}
  - {from: 501, to: 551, service: datagram, rate: 4, bytes: 64, start: 20.5s, stop: 55s}
  - {from: 601, to: 651, service: datagram, rate: 4, bytes: 64, start: 20.6s, stop: 55s}
  - {from: 701, to: 751, service: datagram, rate: 4, bytes: 64, start: 20.7s, stop: 55s}
  - {from: 801, to: 851, service: datagram, rate: 4, bytes: 64, start: 20.8s, stop: 55s}
  - {from: 901, to: 951, service: datagram, rate: 4, bytes: 64, start: 20.9s, stop: 55s}
