# MMWN's figure 13(a): four endpoints at 15 m/s among 20 slow switches. A call is one datagram,
# which needs a lookup unless it comes soon after the last.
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
  title: The cost of tracking endpoints, against the frequency of calls
  seeds: 3
  vary:
    Calls a minute to each endpoint:
      0.12: {flows.0.rate: 0.002, flows.1.rate: 0.002, flows.2.rate: 0.002, flows.3.rate: 0.002}
      0.6: {flows.0.rate: 0.01, flows.1.rate: 0.01, flows.2.rate: 0.01, flows.3.rate: 0.01}
      3: {flows.0.rate: 0.05, flows.1.rate: 0.05, flows.2.rate: 0.05, flows.3.rate: 0.05}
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
