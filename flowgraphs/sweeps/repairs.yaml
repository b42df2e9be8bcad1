# MMWN's figure 12: seven circuits between the groups, in one round trip of ../reconnaissance.yaml.
# One cluster holds every switch, so routes come from plain link states.
version: 1
duration: 300s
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
network: {routing: hierarchy, hierarchy: {split: 32}}
flows:
  - &call {from: 7, to: 1, service: circuit, rate: 1, start: 15s}
  - {<<: *call, from: 13, to: 2}
  - {<<: *call, from: 19, to: 3}
  - {<<: *call, from: 4, to: 8}
  - {<<: *call, from: 9, to: 14}
  - {<<: *call, from: 15, to: 20}
  - {<<: *call, from: 21, to: 5}
sweep:
  title: Circuit repairs and losses against range
  seeds: 3
  vary:
    channel.range: [1km, 1.5km, 2km, 3km]
    mobility.speed: [12m/s, 16m/s, 20m/s]
  measure:
    Repairs a minute: 60 * count(handoffs) / duration_s
    Handoffs a minute: 60 * count(handoffs[rung=handoff]) / duration_s
    Local reroutes a minute: 60 * count(handoffs[rung=local_reroute]) / duration_s
    End reroutes a minute: 60 * count(handoffs[rung=end_reroute]) / duration_s
    Climbs a minute: 60 * count(handoffs[rung=climb]) / duration_s
    Dropped (%): 100 * packets.dropped / packets.sent
