# The clique paper's figure 4: still nodes at random in a square whose side is rho times the range.
version: 1
duration: 10s
channel: {model: frame, path_loss: disc, range: 10m, edge_snr: 20dB}
network: {clustering: clique}
nodes: 10
mobility: {model: uniform, area: 50m}
sweep:
  title: The size of a clique cluster
  seeds: 5
  vary:
    nodes: "10:50:10"
    rho:
      2: {mobility.area: 20m}
      5: {mobility.area: 50m}
      10: {mobility.area: 100m}
      15: {mobility.area: 150m}
      20: {mobility.area: 200m}
  measure:
    Mean cluster size: cluster_sizes
    Clusters: count(cluster_sizes)
