version: 1
duration: 9s
seed: 3
radio: {profile: loopback, merging: true, adapt: true, warning_snr: 13dB}
channel:
  model: frame
  links:
    - {between: [1, 2], snr: 20dB}
    - {from: 2, to: 4, snr: [[5s, 20dB], [7s, -5dB]]}
    - {from: 4, to: 2, snr: 20dB}
    - {between: [2, 3], snr: 20dB}
    - {between: [3, 4], snr: 20dB}
network:
  routing: backbone
  clustering: lowest-id
  hierarchy: {split: 6, merge: 3, preferred: 4}
  grid: 200m
  key_file: key.txt
nodes:
  - {id: 1, at: [0, 0], ppm: 10, role: endpoint, roaming_level: 1}
  - {id: 2, path: [[0s, 200, 130], [30s, 200, 430]]}
  - {id: 3, power_on: 3500ms, power_off: 20s}
  - {id: 4}
flows:
  - {from: 1, to: 4, service: circuit, rate: 50, bytes: 46, extra_bytes: 24, start: 3s}
  - {from: 2, to: 1, service: datagram, rate: 4, bytes: 64, start: 3s}
  - {from: 2, to: [1, 4], service: multicast, rate: 4, bytes: 64, start: 4s}
sweep:
  seeds: 2
  vary: {radio.merging: [true, false]}
  measure: {Latency: "handoffs[cause=soft].latency_ms"}
