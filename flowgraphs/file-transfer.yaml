# A file crosses three hops. Its first relay is switched off on the way, and another takes over.
duration: 20s
nodes: [1, {id: 2, power_off: 5s}, 3, 4, {id: 5, power_on: 4s}]
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 3], snr: 20dB}
    - {between: [3, 4], snr: 20dB}
    - {between: [1, 5], snr: 20dB}
    - {between: [5, 3], snr: 20dB}
flows:
  - {from: 1, to: 4, service: file, size: 200000, start: 2s}   # or file: photo.jpg
