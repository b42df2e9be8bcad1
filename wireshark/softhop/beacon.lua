-- The network layer's fields in a hello: net/beacon.c.
return function(wire)
    local part = wire.part("beacon.")
    local KINDS = wire.names "cell clique hierarchy head sighting zone"
    local first = part.bits(1, {"more", {"free_slots", 7}})
    local heading = part.bits(1, {"more", {"field", 3, KINDS}, {"field_bytes", 4}})

    local function field(cursor)
        heading(cursor)
        local kind = KINDS[cursor.values.field]
        cursor.tree:set_text("Field: " .. kind)
        cursor:within(cursor.values.field_bytes, wire.beacon_fields[kind])
    end

    local function fields(cursor)
        local more = cursor.values.more
        while more == 1 do
            local _, values = cursor:nest("Field", field)
            more = values.more
        end
    end

    wire.beacon = wire.if_more {wire.group("Beacon", {
        first, fields, wire.if_more {wire.group("Virtual wire", {wire.wire_head})},
    })}
end
