softhop_layer(mac hop_core)
