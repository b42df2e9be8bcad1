# Every router among 50 vehicles, with eight flows of datagrams and one call. A seed gives each
# router the same movements.
version: 1
duration: 62s
channel: {model: frame, path_loss: disc, range: 250m, edge_snr: 20dB}
nodes: 50
mobility: {model: random-waypoint, area: [1500m, 300m], speed: [1m/s, 20m/s]}
flows:
  - {from: 1, to: 2, service: circuit, rate: 50, bytes: 46, extra_bytes: 24, start: 20s, stop: 60s}
  - &flow {from: 3, to: 4, service: datagram, arrivals: poisson, rate: 4, bytes: 64, start: 20s,
           stop: 60s}
  - {<<: *flow, from: 5, to: 6}
  - {<<: *flow, from: 7, to: 8}
  - {<<: *flow, from: 9, to: 10}
  - {<<: *flow, from: 11, to: 12}
  - {<<: *flow, from: 13, to: 14}
  - {<<: *flow, from: 15, to: 16}
  - {<<: *flow, from: 17, to: 18}
sweep:
  title: Every router on one moving network
  seeds: 5
  vary:
    network.routing: [backbone, clique, reversal, hierarchy, predictive, longevity, aodv]
  measure:
    Datagrams delivered (%):
      100 * sum(flows[service=datagram].delivered) / sum(flows[service=datagram].sent)
    Median delay (ms): flows[service=datagram].delay_ms.p50
    Delay, 95th percentile (ms): flows[service=datagram].delay_ms.p95
    Call delivered (%): 100 * flows.0.delivered / flows.0.sent
    Call's longest gap (ms): flows.0.longest_gap_ms
    Control airtime (%): 100 * control_airtime
