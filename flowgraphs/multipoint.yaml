# One call from node 1 to nodes 4 and 6, which branches at node 3. Node 7 asks to join for a while.
# Node 8 switches on beside the branch point, which then dies with no warning.
version: 1
duration: 20s
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 3], snr: 20dB}
    - {between: [3, 4], snr: 20dB}
    - {between: [3, 5], snr: 20dB}
    - {between: [5, 6], snr: 20dB}
    - {between: [5, 7], snr: 20dB}
    - {between: [2, 8], snr: 20dB}
    - {between: [8, 4], snr: 20dB}
    - {between: [8, 5], snr: 20dB}
nodes:
  - {id: 1}
  - {id: 2}
  - {id: 3, power_off: 14s}
  - {id: 4}
  - {id: 5}
  - {id: 6}
  - {id: 7}
  - {id: 8, power_on: 9s}
flows:
  - from: 1
    to: [4, 6, {node: 7, joined_by: receiver, join: 8s, leave: 12s}]
    service: circuit
    rate: 50
    bytes: 46
    extra_bytes: 24
    start: 5s
