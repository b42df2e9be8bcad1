# What merging gains on one link, whose SNR steps down from 20 dB just as the call's packets begin.
# The sender never changes mode. A theta of 22.5 is uniform 8PSK.
version: 1
duration: 6s
radio: {adapt: false}
channel:
  model: frame
  links:
    - {between: [1, 2], snr: [[2.05s, 20dB], [2.05s, 10dB]]}
nodes: 2
flows:
  - {from: 1, to: 2, service: circuit, rate: 50, bytes: 46, extra_bytes: 24, start: 2s}
sweep:
  title: A call on a weak link, with and without merging
  seeds: 5
  vary:
    SNR (dB):
      0: {channel.links.0.snr.1.1: 0}
      1: {channel.links.0.snr.1.1: 1}
      2: {channel.links.0.snr.1.1: 2}
      3: {channel.links.0.snr.1.1: 3}
      4: {channel.links.0.snr.1.1: 4}
      5: {channel.links.0.snr.1.1: 5}
      6: {channel.links.0.snr.1.1: 6}
      7: {channel.links.0.snr.1.1: 7}
      8: {channel.links.0.snr.1.1: 8}
      9: {channel.links.0.snr.1.1: 9}
      10: {channel.links.0.snr.1.1: 10}
      11: {channel.links.0.snr.1.1: 11}
      12: {channel.links.0.snr.1.1: 12}
    radio.theta: [15, 22.5]
    radio.merging: [true, false]
  measure:
    Delivered (%): 100 * flows.delivered / flows.sent
    With both layers (%): 100 * flows.delivered_full / flows.sent
