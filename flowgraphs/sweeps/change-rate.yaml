# Random calls on a grid of 16 nodes, each of which hears the eight round it. Links sink by 15 dB or
# fall silent at random, for 2 s on average. Both of the circuit paper's choices are tried both ways.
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
sweep:
  title: Calls against the rate of change
  seeds: 10
  vary:
    Changes a minute on each link:
      1.5: {channel.link_degradations.rate: 0.0125, channel.link_failures.rate: 0.0125}
      6: {channel.link_degradations.rate: 0.05, channel.link_failures.rate: 0.05}
      12: {channel.link_degradations.rate: 0.1, channel.link_failures.rate: 0.1}
    Options:
      neighbours, capacity: {}
      neighbours, random: {network.circuits.handoff_choice: random}
      flood, capacity: {network.circuits.capacity_news: flood}
      flood, random:
        {network.circuits.capacity_news: flood, network.circuits.handoff_choice: random}
  measure:
    Reaction to a soft fault (ms): handoffs[cause=soft].latency_ms
    Reaction to a hard fault (ms): handoffs[cause=hard].latency_ms
    Calls blocked (%): 100 * calls.blocking
    Calls interrupted (%): 100 * calls.interruption
    Delivered (%): 100 * calls.delivery
    Control airtime (%): 100 * control_airtime
