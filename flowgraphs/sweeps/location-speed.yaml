# MMWN's figure 13(b): the network of location-calls.yaml, with 0.3 calls a minute to each endpoint.
version: 1
duration: 600s
channel: {model: frame, path_loss: disc, range: 400m, edge_snr: 20dB}
network: {routing: hierarchy}
nodes: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20,
        {id: 21, role: endpoint}, {id: 22, role: endpoint},
        {id: 23, role: endpoint}, {id: 24, role: endpoint}]
mobility:
  model: group
  area: 1km
  groups:
    - &field {size: 20, at: [500m, 500m], spread: 1km, speed: 0, member_speed: 1m/s}
    - {<<: *field, size: 4, member_speed: 15m/s}
flows:
  - &calls {from: 21, to: 22, service: datagram, arrivals: poisson, rate: 0.005, start: 20s}
  - {<<: *calls, from: 22, to: 23}
  - {<<: *calls, from: 23, to: 24}
  - {<<: *calls, from: 24, to: 21}
sweep:
  title: The cost of tracking endpoints, against their speed
  seeds: 3
  vary:
    Endpoint speed (m/s):
      5: {mobility.groups.1.member_speed: 5}
      12: {mobility.groups.1.member_speed: 12}
      20: {mobility.groups.1.member_speed: 20}
    Roaming level:
      0: {}
      1: {nodes.20.roaming_level: 1, nodes.21.roaming_level: 1,
          nodes.22.roaming_level: 1, nodes.23.roaming_level: 1}
  measure:
    Location messages, over all hops: counters.letters + counters.flood_transmissions
    Updates: counters.location_updates
    Pages: counters.location_pages
    Refreshes and copies: counters.location_refreshes + counters.location_copies
    Delivered (%): 100 * packets.delivered / packets.sent
