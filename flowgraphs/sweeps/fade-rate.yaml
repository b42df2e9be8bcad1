# Handoff latency against the rate of a fade, with and without merging.
# A call runs 1-2-4-5. Node 3 switches on, then link 2-4 fades from 20 dB to -5 dB.
version: 1
duration: 11s
channel:
  model: frame
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 4], snr: [[6s, 20dB], [11s, -5dB]]}
    - {between: [4, 5], snr: 20dB}
    - {between: [2, 3], snr: 20dB}
    - {between: [3, 4], snr: 20dB}
nodes: [1, 2, {id: 3, power_on: 4s}, 4, 5]
flows:
  - {from: 1, to: 5, service: circuit, rate: 50, bytes: 46, extra_bytes: 24, start: 3s}
sweep:
  title: A call's handoff from a fading link
  seeds: 30
  vary:
    Fade rate (dB/s):
      5: {channel.links.1.snr.1.0: 11s}
      25: {channel.links.1.snr.1.0: 7s}
      50: {channel.links.1.snr.1.0: 6.5s}
      100: {channel.links.1.snr.1.0: 6.25s}
      200: {channel.links.1.snr.1.0: 6.125s}
    radio.merging: [true, false]
  measure:
    Handoff latency (ms): handoffs.0.latency_ms
    Longest gap (ms): flows.longest_gap_ms
    Packets lost: flows.dropped
