# The backbone's size and cost, with no traffic. The area grows with the nodes: 12 to each disc.
version: 1
duration: 30s
channel: {model: frame, path_loss: disc, range: 250m, edge_snr: 20dB}
nodes: 50
mobility: {model: uniform, area: 900m}
sweep:
  title: The backbone's size and overhead
  seeds: 3
  vary:
    Nodes:
      25: {nodes: 25, mobility.area: 640m}
      50: {nodes: 50, mobility.area: 900m}
      100: {nodes: 100, mobility.area: 1280m}
      200: {nodes: 200, mobility.area: 1810m}
    Movement:
      still: {}
      1 to 20 m/s: {mobility.model: random-waypoint, mobility.speed: [1, 20]}
  measure:
    Black nodes (%): 100 * nodes.backbone
    Forwards a second, each black node: counters.wire_forwards / sum(nodes.backbone) / duration_s
    Control airtime (%): 100 * control_airtime
