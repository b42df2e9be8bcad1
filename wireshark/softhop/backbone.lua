-- The virtual wire, from which the backbone is built: net/backbone/message.c.
return function(wire)
    local part = wire.part("wire.")
    local BLACK = 2

    local message = wire.steps {
        part.u8("sequence"), part.bits(1, {{"hops", 4}, {"hop_limit", 4}}),
        part.bits(1, {{"colour", 2, wire.names "white green black"}, "leaving", {"link_count", 5}}),
        wire.when(function(values) return values.hops == 0 or values.colour == BLACK end,
                  {part.u8("degree")}),
        wire.when("link_count", {
            part.nodes("links", function(cursor) return cursor.values.link_count end),
        }),
    }

    wire.wire_head = wire.steps {part.u8("transmission"), part.node("attachment"), message}

    wire.messages(0x30, {
        {"wire", wire.wire_head, wire.show "colour",
         wire.to_the_end(wire.group("Forwarded", {part.node("source"), message}))},
    })
end
