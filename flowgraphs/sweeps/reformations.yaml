# MMWN's figure 11: how often clusters re-form in the exercise of ../reconnaissance.yaml.
version: 1
duration: 600s
channel: {model: frame, path_loss: disc, range: 2km, edge_snr: 20dB}
nodes: 24
mobility:
  model: group
  area: 6km
  speed: 16m/s
  groups:
    - {at: [1km, 1km], spread: 1km, speed: 0}
    - &scouts {at: [1km, 1km], spread: 1km, reverse_every: 150s, heading: 0deg}
    - {<<: *scouts, heading: 45deg}
    - {<<: *scouts, heading: 90deg}
network: {clustering: hierarchy, hierarchy: {split: 6, merge: 3, preferred: 4}}
sweep:
  title: Cluster reformations against range
  seeds: 3
  vary:
    channel.range: [1km, 1.5km, 2km, 3km]
    mobility.speed: [8m/s, 16m/s]
  measure:
    Reformations a minute: 60 * (counters.cluster_splits + counters.cluster_merges) / duration_s
    Splits a minute: 60 * counters.cluster_splits / duration_s
    Merges a minute: 60 * counters.cluster_merges / duration_s
    Moves a minute: 60 * counters.cluster_moves / duration_s
