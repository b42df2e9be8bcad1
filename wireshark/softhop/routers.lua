-- The routers, but for the hierarchy's: net/route/*/message.c.
return function(wire)
    do
        local part = wire.part("reversal.")
        local destination = wire.steps {part.node("destination"), wire.show "destination"}
        local height = wire.steps {part.u16("epoch"), part.u8("cost")}
        wire.messages(0x20, {
            {"reversal_query", part.u8("kind", wire.names "flood failure renew afresh"),
             wire.show "kind", destination, part.node("origin"), part.u16("serial"), height,
             part.u8("hops_left")},
            {"reversal_reply", destination, height, part.u8("hops"), wire.show "hops"},
        })
    end

    do
        local part = wire.part("backbone.")
        local destination = wire.steps {part.node("destination"), wire.show "destination"}
        wire.messages(0x50, {
            {"backbone_query", destination, part.u8("within")},
            {"backbone_response", destination, part.node("origin"), part.u16("serial"),
             part.u8("hops"), wire.show "hops"},
        })
    end

    do
        local part = wire.part("news.")
        local item = wire.group("Cluster", {
            part.u8("epochs_behind"), part.u8("cost"), part.u8("hops"),
            wire.members(part, "members"),
        })
        wire.router_messages("clique", {
            {"clique_news", part.u8("serial"), part.u8("span"), part.u16("epoch"),
             wire.to_the_end(item), wire.show "serial"},
            {"clique_retell", part.u8("everything"), part.u8("after")},
        })
    end

    do
        local part = wire.part("position.")
        local BOUNDS = wire.names "nowhere for_node for_place by_backbone"
        wire.router_directions("predictive", wire.group("Course", {
            part.u8("bound", BOUNDS),
            wire.if_more {
                wire.position, wire.seconds(part, "age_seconds"), part.u16("nearest_metres"),
                wire.if_more {part.u8("depth"), part.remaining_nodes("trail")},
            },
        }))
        local origin = wire.steps {part.node("origin"), wire.position, wire.show "origin"}
        local journey = wire.steps {
            part.node("to"), part.u8("level"), part.u8("hops_left"), wire.directions,
        }
        wire.router_messages("predictive", {
            {"position_update", origin, journey},
            {"position_copy", origin},
            {"position_query", origin, journey, wire.show "to"},
            {"position_answer", origin, journey, wire.show "to"},
        })
    end

    do
        local part = wire.part("aodv.")
        local origin, destination = part.node("origin"), part.node("destination")
        local target = wire.steps {destination, part.u8("numbered"), part.u16("least_sequence")}
        local offer = wire.steps {
            part.u16("sequence"), part.u8("grade"), part.u8("cost"), part.u8("hops"),
            part.u16("frames"), wire.stay(part), wire.show "origin destination hops",
        }
        local messages = {
            {"aodv_request", part.u8("purpose", wire.names "find find_all show_all"),
             part.u8("hops_left"), target, origin, offer},
            {"aodv_reply", origin, part.u16("request"), destination, offer},
            {"aodv_error", wire.counted(wire.group("Lost", {target, wire.show "destination"}))},
        }
        wire.router_messages("aodv", messages)
        wire.router_messages("longevity", messages)
    end
end
