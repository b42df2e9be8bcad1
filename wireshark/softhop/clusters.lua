-- Cliques, the baseline clusterers and cells: their messages, and their fields in a hello.
return function(wire)
    wire.beacon_fields = {}

    do -- net/cluster/clique/message.c
        local part = wire.part("clique.")
        local heading = wire.steps {part.u8("rank"), part.u16("version")}
        wire.beacon_fields.clique = heading
        wire.messages(0x70, {
            {"clique_report", heading, wire.counted(wire.members(part, "members")),
             wire.counted(part.number(4, "veto")), wire.show "version"},
            {"clique_request"},
        })
    end

    do -- net/cluster/baseline/message.c
        local part = wire.part("head.")
        local SEATS = wire.names "head inner outer none"
        local function seated(seat, list)
            return wire.when(function(values) return SEATS[values.seat] == seat end, list)
        end
        local head = part.node("head")
        wire.beacon_fields.head = wire.steps {
            part.bits(1, {3, "has_rival", "established", "candidate", {"seat", 2, SEATS}}),
            part.u16("score"), part.u16("roster_digest"),
            seated("inner", {head, part.u16("head_score")}),
            seated("outer", {head, part.node("via")}),
            wire.when("has_rival", {part.node("rival"), part.u16("rival_score")}),
        }
        local list = wire.steps {head, part.remaining_nodes("members"), wire.show "head"}
        wire.messages(0x80, {{"head_report", list}, {"head_roster", list}})
    end

    do -- net/cluster/cell_message.c
        local part = wire.part("cell.")
        local affiliation = part.u16("affiliation")
        wire.beacon_fields.cell = wire.steps {part.node("head"), affiliation}
        wire.messages(0x90, {
            {"cell_request", affiliation, part.u8("roaming_level"), part.node("previous")},
            {"cell_accept", affiliation},
            {"cell_refuse", affiliation},
        })
    end
end
