softhop_layer(net hop_core)
