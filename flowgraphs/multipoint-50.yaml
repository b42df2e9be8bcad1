# One call to five of the 50 moving nodes, on the channel of three-calls.yaml.
version: 1
duration: 80s
channel: {model: frame, path_loss: power, exponent: 3, range: 250m, edge_snr: 12dB}
mobility: {file: mobile-50.ns_movements}
flows:
  - {from: 49, to: [48, 27, 8, 42, 14], service: circuit,
     rate: 50, bytes: 46, extra_bytes: 24, start: 20s}
