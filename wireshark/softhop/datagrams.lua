-- Datagrams, floods and multicast: net/datagram.c, net/flood.c and net/multicast/message.c.
return function(wire)
    local datagram, flood = wire.part("datagram."), wire.part("flood.")
    local multicast = wire.part("multicast.")

    local head = wire.steps {
        wire.packet_id, datagram.node("to"), datagram.u8("hop_limit"), wire.show "to",
    }

    -- Port 0 holds a letter from one node's call service to another's.
    local function body(cursor)
        (cursor.values.port == 0 and wire.call_letter or wire.payload)(cursor)
    end

    wire.messages(0x00, {
        {"datagram", head, body},
        {"datagram_directed", head, wire.directions, body},
    })

    wire.messages(0x40, {
        {"flood", flood.node("origin"), flood.u16("serial"),
         flood.bits(1, {"plain", {"hops_left", 7}}), wire.show "origin", wire.message},
    })

    local group = wire.steps {multicast.u16("group"), wire.show "group"}
    wire.messages(0x60, {
        {"multicast_data", group, wire.packet_id, multicast.u8("stray"), wire.payload},
        {"multicast_announcement", group},
        {"multicast_join", group, multicast.u8("relays")},
        {"multicast_leave", group},
    })
end
