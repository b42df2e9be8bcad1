# Three nodes in a line on the HackRF's long slots, with crystals 40 ppm apart.
# The middle one relays. docs/hackrf.md says how to put it on the air.
version: 1
duration: 180s
radio: {profile: hackrf, frequency: 915MHz}
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 3], snr: 20dB}
nodes:
  - {id: 1, ppm: 20}
  - {id: 2, ppm: -20}
  - {id: 3, ppm: 20}
flows:
  - {from: 1, to: 3, service: datagram, rate: 1, bytes: 200, start: 40s, stop: 160s}
