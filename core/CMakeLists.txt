softhop_layer(core m)
