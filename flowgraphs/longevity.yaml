# Fifty vehicles go round their favourite places, and have learnt their habits. Compare
# data_packets + control_packets for each packet delivered with --set network.routing=aodv.
version: 1
duration: 120s
channel: {model: frame, path_loss: disc, range: 250m, edge_snr: 20dB}
network: {routing: longevity}
nodes: 50
mobility: {model: habitual, area: 900m, speed: [5m/s, 15m/s], pause: [10s, 60s], past: 7200s}
flows:
  - {from: 1, to: 26, service: datagram, rate: 4, bytes: 64, start: 10.5s}
  - {from: 2, to: 27, service: datagram, rate: 4, bytes: 64, start: 11s}
  - {from: 3, to: 28, service: datagram, rate: 4, bytes: 64, start: 11.5s}
  - {from: 4, to: 29, service: datagram, rate: 4, bytes: 64, start: 12s}
  - {from: 5, to: 30, service: datagram, rate: 4, bytes: 64, start: 12.5s}
  - {from: 6, to: 31, service: datagram, rate: 4, bytes: 64, start: 13s}
  - {from: 7, to: 32, service: datagram, rate: 4, bytes: 64, start: 13.5s}
  - {from: 8, to: 33, service: datagram, rate: 4, bytes: 64, start: 14s}
  - {from: 9, to: 34, service: datagram, rate: 4, bytes: 64, start: 14.5s}
  - {from: 10, to: 35, service: datagram, rate: 4, bytes: 64, start: 15s}
