# The network of change-rate.yaml, with a jammer on from 12 s to 22 s. It reaches the two nodes in the
# middle of the south edge. At 12 dB it leaves them the base layer, and at 30 dB nothing.
version: 1
duration: 30s
nodes: 16
mobility: {model: grid, spacing: 100m}
network: {routing: reversal}
calls: {arrival_rate: 1, holding_time: 5s, rate: 50, bytes: 46, extra_bytes: 24, start: 4s}
channel:
  model: frame
  path_loss: disc
  range: 150m
  edge_snr: 20dB
  link_degradations: {rate: 0.05, duration: 2s, depth: 15dB, ramp: 0.5s}
  link_failures: {rate: 0.05, duration: 2s}
  jammers: [{nodes: [2, 3], level: 12dB, start: 12s, stop: 22s}]
sweep:
  title: Calls against the rate of change, under jamming
  seeds: 10
  vary:
    Changes a minute on each link:
      1.5: {channel.link_degradations.rate: 0.0125, channel.link_failures.rate: 0.0125}
      6: {channel.link_degradations.rate: 0.05, channel.link_failures.rate: 0.05}
      12: {channel.link_degradations.rate: 0.1, channel.link_failures.rate: 0.1}
    Jammer:
      none: {channel.jammers: []}
      12 dB: {}
      30 dB: {channel.jammers.0.level: 30dB}
  measure:
    Reaction to a soft fault (ms): handoffs[cause=soft].latency_ms
    Reaction to a hard fault (ms): handoffs[cause=hard].latency_ms
    Calls blocked (%): 100 * calls.blocking
    Calls interrupted (%): 100 * calls.interruption
    Delivered (%): 100 * calls.delivery
    Control airtime (%): 100 * control_airtime
