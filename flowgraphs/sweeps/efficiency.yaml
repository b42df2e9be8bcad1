# The predictive-clustering paper's figure 5, on the network of ../longevity.yaml.
version: 1
duration: 120s
channel: {model: frame, path_loss: disc, range: 250m, edge_snr: 20dB}
network: {routing: longevity}
nodes: 50
mobility: {model: habitual, area: 900m, speed: [5m/s, 15m/s], pause: [10s, 60s], past: 7200s}
flows:
  - {from: 1, to: 26, service: datagram, rate: 4, bytes: 64, start: 10.5s}
  - {from: 2, to: 27, service: datagram, rate: 4, bytes: 64, start: 11s}
  - {from: 3, to: 28, service: datagram, rate: 4, bytes: 64, start: 11.5s}
  - {from: 4, to: 29, service: datagram, rate: 4, bytes: 64, start: 12s}
  - {from: 5, to: 30, service: datagram, rate: 4, bytes: 64, start: 12.5s}
  - {from: 6, to: 31, service: datagram, rate: 4, bytes: 64, start: 13s}
  - {from: 7, to: 32, service: datagram, rate: 4, bytes: 64, start: 13.5s}
  - {from: 8, to: 33, service: datagram, rate: 4, bytes: 64, start: 14s}
  - {from: 9, to: 34, service: datagram, rate: 4, bytes: 64, start: 14.5s}
  - {from: 10, to: 35, service: datagram, rate: 4, bytes: 64, start: 15s}
sweep:
  title: Efficiency against load, with and without prediction
  seeds: 5
  vary:
    Packets a second in each flow:
      1: {flows.0.rate: 1, flows.1.rate: 1, flows.2.rate: 1, flows.3.rate: 1,
          flows.4.rate: 1, flows.5.rate: 1, flows.6.rate: 1, flows.7.rate: 1,
          flows.8.rate: 1, flows.9.rate: 1}
      4: {flows.0.rate: 4, flows.1.rate: 4, flows.2.rate: 4, flows.3.rate: 4,
          flows.4.rate: 4, flows.5.rate: 4, flows.6.rate: 4, flows.7.rate: 4,
          flows.8.rate: 4, flows.9.rate: 4}
      10: {flows.0.rate: 10, flows.1.rate: 10, flows.2.rate: 10, flows.3.rate: 10,
           flows.4.rate: 10, flows.5.rate: 10, flows.6.rate: 10, flows.7.rate: 10,
           flows.8.rate: 10, flows.9.rate: 10}
      20: {flows.0.rate: 20, flows.1.rate: 20, flows.2.rate: 20, flows.3.rate: 20,
           flows.4.rate: 20, flows.5.rate: 20, flows.6.rate: 20, flows.7.rate: 20,
           flows.8.rate: 20, flows.9.rate: 20}
    network.routing: [aodv, longevity]
  measure:
    Delivered for each packet sent:
      packets.delivered / (counters.data_packets + counters.control_packets)
    Delivered for each burst: packets.delivered / counters.bursts_sent
    Delivered (%): 100 * packets.delivered / packets.sent
