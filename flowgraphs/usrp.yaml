# Three USRPs. Put in their serial numbers and a frequency on which you may transmit, then on each
# host: softhop up flowgraphs/usrp.yaml --node N. Read docs/on-the-air.md before you cable them.
# `softhop run` simulates the same network over `channel`, which real radios ignore.
version: 1
duration: 20s
radio:
  profile: usrp
  # frequency: 915MHz
  rx_gain: 30dB
  tx_gain: 0dB
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 3], snr: 20dB}
nodes:
  - {id: 1, device: "driver=uhd,type=b200,serial=AAAAAAA"}
  - {id: 2, device: "driver=uhd,type=b200,serial=BBBBBBB"}
  - {id: 3, device: "driver=uhd,type=b200,serial=CCCCCCC"}
flows:
  - {from: 1, to: 3, service: circuit, rate: 50, bytes: 46, extra_bytes: 24, start: 5s}
