-- The (p, t, d) clusterer: net/cluster/predictive/message.c.
return function(wire)
    local part = wire.part("zone.")
    local leader, merit, roster = part.node("leader"), part.u16("merit"), part.nodes("roster")
    local stay = wire.seconds(part, "stay_seconds")
    local way = wire.steps {part.u8("way_serial"), part.bits(1, {{"hops", 4}, {"way_digest", 4}})}
    local head = wire.steps {part.node("head"), wire.zone, wire.position, wire.show "head"}

    wire.beacon_fields.sighting = wire.sighting
    wire.beacon_fields.zone = wire.to_the_end(wire.group("Pulse", {leader, way}))

    local adjoining = wire.group("Adjoining", {
        part.bits(1, {{"bearing", 7, wire.COMPASS}, "stale"}), part.node("adjoining_head"),
    })
    local announcement = wire.steps {
        head, part.u8("serial"), way, part.bits(1, {6, "established", "acting"}), merit, stay,
        part.node("other"), part.node("deputy"), part.node("deputy"), wire.counted(adjoining),
        roster,
    }

    local envelope = wire.steps {leader, part.u8("hops"), wire.show "leader"}
    local bid = wire.steps {envelope, part.node("origin"), merit, wire.show "origin"}
    local report = wire.steps {
        bid, part.bits(1, {6, "has_outlook", "gateway"}), stay, wire.seconds(part, "next_seconds"),
        wire.when("has_outlook", {wire.outlook}), wire.if_more {wire.sighting},
    }

    wire.messages(0xe0, {
        {"zone_hello", announcement},
        {"zone_changeover", announcement},
        {"zone_successor", announcement},
        {"zone_join", report},
        {"zone_report", report},
        {"zone_bid", bid},
        {"zone_news", envelope, head, roster},
    })
end
