softhop_layer(mac hop_core)
softhop_use(hop_mac libsodium)
