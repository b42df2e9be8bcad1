# An endpoint tours a grid of 36 switches at 10 m/s. One switch sends to it all the time, and three
# so seldom that they must look it up afresh. Switch 1, the top location manager, dies half way.
version: 1
duration: 240s
channel: {model: frame, path_loss: disc, range: 250m, edge_snr: 20dB}
network: {routing: hierarchy, hierarchy: {split: 6, merge: 3, preferred: 4}}
mobility: {model: grid, spacing: 150m, columns: 6}
nodes: [
  {id: 1, power_off: 120s}, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18,
  19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36,
  {id: 37, role: endpoint, roaming_level: 1,
   path: [[20s, 50, 50], [85s, 700, 50], [150s, 700, 700], [215s, 50, 700], [240s, 50, 450]]}]
flows:
  - {from: 31, to: 37, service: datagram, rate: 4, bytes: 32, start: 25s}
  - {from: 6, to: 37, service: datagram, rate: 0.08, bytes: 32, start: 27s}
  - {from: 15, to: 37, service: datagram, rate: 0.08, bytes: 32, start: 31s}
  - {from: 36, to: 37, service: datagram, rate: 0.08, bytes: 32, start: 35s}
