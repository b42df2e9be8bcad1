# A call runs 1-2-4 through Rician fading. Node 3 switches on, then node 2 drives away.
# Fades cost bursts and extra layers throughout, and the call must move to 1-3-4.
version: 1
duration: 12s
channel: {range: 250m, edge_snr: 10dB, exponent: 4, fading: rician, doppler: 5Hz}
nodes:
  - {id: 1, at: [-150, 0]}
  - {id: 2, path: [[4s, 0, 20], [12s, 0, 340]]}
  - {id: 3, at: [0, -60], power_on: 3s}
  - {id: 4, at: [150, 0]}
flows:
  - {from: 1, to: 4, service: circuit, rate: 50, bytes: 46, extra_bytes: 24, start: 2s}
