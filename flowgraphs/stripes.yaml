# A call too big for either of two three-hop routes is striped over both.
version: 1
duration: 14s
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 3], snr: 20dB}
    - {between: [3, 6], snr: 20dB}
    - {between: [1, 4], snr: 20dB}
    - {between: [4, 5], snr: 20dB}
    - {between: [5, 6], snr: 20dB}
nodes: 6
flows:
  - {from: 1, to: 6, rate: 300, bytes: 70, start: 6s, paths: 2, spread: stripe}
