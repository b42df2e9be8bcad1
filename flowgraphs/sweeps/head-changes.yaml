# The predictive-clustering paper's figure 4: walkers in nine virtual clusters. Seven in ten go round
# their favourite places, and have learnt their habits.
version: 1
duration: 120s
channel: {model: frame, path_loss: disc, range: 71m, edge_snr: 20dB}
network: {routing: reversal}
nodes: 100
mobility:
  {model: habitual, area: 600m, speed: [1, 3], pause: [10s, 60s], random_share: 0.3, past: 20000s}
sweep:
  title: Changes of cluster head
  seeds: 3
  vary:
    nodes: [25, 50, 100]
    Clustering:
      predictive: {network.clustering: predictive}
      prediction off: {network.clustering: predictive, network.prediction: false}
      lowest-id: {network.clustering: lowest-id}
      max-degree: {network.clustering: max-degree}
      ldv: {network.clustering: ldv}
  measure:
    Head changes: head_changes
    Control airtime (%): 100 * control_airtime
