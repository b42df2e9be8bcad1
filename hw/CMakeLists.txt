softhop_layer(hw hop_core)
softhop_use(hop_hw libzmq)
