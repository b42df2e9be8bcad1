-- The hierarchy of clusters, its router, and location management.
return function(wire)
    do -- net/cluster/hierarchy/message.c
        local part = wire.part("hierarchy.")
        local level, cluster, serial = part.u8("level"), part.u16("cluster"), part.u16("serial")
        local leader, peer, gateway = part.node("leader"), part.u16("peer"), part.u16("gateway")

        local function logarithmic(unit, steps)
            return function(code) return unit * (2 ^ (code / steps) - 1) end
        end

        local function service(label)
            return wire.group(label, {part.bits(4, {
                {"delay_frames", 7, logarithmic(0.125, 12)},
                {"jitter_frames", 4, logarithmic(0.125, 2)}, {"loss", 4, logarithmic(0.005, 2)},
                {"reservable", 4}, {"unused", 4}, {"hops", 6}, {"volatility", 3},
            })})
        end

        local border = wire.group("Border", {
            part.u8("peer_level"), peer, gateway, part.u8("distance"),
        })
        local exit = wire.group("Gateway", {
            part.bits(1, {"lopsided", {"peer_level", 7}}), peer, wire.when("peer_level", {gateway}),
            service("Across"), wire.when("level", {service("Inward")}),
            wire.when("lopsided", {service("Outward")}),
        })
        local virtual_link = wire.group("Virtual link", {
            part.u8("link_end"), part.u8("link_end"), service("Through"),
        })
        local held = wire.group("Held", {level, cluster, serial, wire.when("level", {leader})})
        local voters = wire.when(function(values) return values.level == 1 end,
                                 {wire.counted(part.u16("voter"))})

        wire.beacon_fields.hierarchy = wire.steps {
            part.u8("notice"), part.u8("size"), wire.to_the_end(part.u8("digest")),
        }
        wire.messages(0xa0, {
            {"hierarchy_notice", part.u8("notice"), wire.address(part, "address"),
             wire.counted(border), part.remaining_nodes("ties"), wire.show "address"},
            {"hierarchy_ask"},
            {"hierarchy_advert", level, cluster, serial, part.u16("parent"),
             wire.when("level", {leader, part.u8("size")}), voters, wire.counted(exit),
             wire.when("level", {wire.counted(virtual_link)}), wire.to_the_end(part.u16("group")),
             wire.show "level cluster"},
            {"hierarchy_summary", part.u16("levels"), wire.counted(held)},
            {"hierarchy_order", level, cluster, part.u16("token"), part.u8("founds"),
             part.u8("staying"),
             wire.counted(wire.group("Transfer", {part.u16("child"), part.u16("parent")})),
             wire.show "level cluster"},
        })
    end

    do -- net/route/hierarchy/message.c
        local part = wire.part("post.")
        wire.router_directions("hierarchy", wire.group("Itinerary", {
            wire.address(part, "to"), part.nodes("trail"),
            wire.to_the_end(wire.group("Waypoint", {
                part.u8("waypoint_level"), part.u16("waypoint_cluster"),
            })),
        }))
        local envelope = wire.steps {wire.address(part, "from"), part.u8("level")}
        wire.router_messages("hierarchy", {
            {"letter", envelope, part.u8("hops_left"), wire.directions, wire.message},
            {"circular", envelope, wire.message},
        })
    end

    do -- net/location/message.c
        local part = wire.part("location.")
        local target = wire.steps {part.node("target"), wire.show "target"}
        local roaming_level = part.u8("roaming_level")
        local roster = wire.steps {
            part.u8("level"), part.u16("cluster"), wire.show "level",
            wire.to_the_end(wire.group("Records", {
                part.u16("child"), roaming_level, part.nodes("nodes"),
            })),
        }
        local query = wire.steps {
            target, part.bits(1, {{"summit", 4}, {"level", 4}}), roaming_level,
            wire.address(part, "asker"),
        }
        wire.messages(0xc0, {
            {"location_update", roster}, {"location_refresh", roster}, {"location_repair", roster},
            {"location_cancel", roster}, {"location_copy", roster}, {"location_handover", roster},
            {"location_ascend", query}, {"location_descend", query}, {"location_check", query},
            {"location_page", query}, {"location_search", query}, {"location_appeal", query},
            {"location_answer", target, part.u16("affiliation"), wire.address(part, "address"),
             wire.show "address"},
        })
    end
end
