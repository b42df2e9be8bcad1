# Three hops for ordinary IP programs, between the namespaces hop1 and hop4. As root:
#   softhop up flowgraphs/ip-chain.yaml &
#   ip netns exec hop1 ping 10.77.0.4
version: 1
duration: 120s # with --set duration=never, `up` runs until it is interrupted
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 3], snr: 20dB}
    - {between: [3, 4], snr: 20dB}
nodes:
  - {id: 1, tun: {name: hop0, address: [10.77.0.1/24, "fd77::1/64"], netns: hop1}}
  - {id: 2}
  - {id: 3}
  - {id: 4, tun: {name: hop0, address: [10.77.0.4/24, "fd77::4/64"], netns: hop4}}
