# Calls come and go at random along a chain, more of them than its slots can always carry.
duration: 30s
nodes: 4
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 3], snr: 20dB}
    - {between: [3, 4], snr: 20dB}
calls: {arrival_rate: 3, holding_time: 3s, rate: 50, bytes: 46, extra_bytes: 24, start: 2s}
