-- The circuit engine: net/circuit/message.c.
return function(wire)
    local circuit, fault = wire.part("circuit."), wire.part("circuit.fault.")
    local CARRIER_FIRST_PORT, PORTS_PER_SERVICE = 0xf000, 512

    wire.SERVICES = wire.names "multipoint strands roaming components ahead"

    local set_name = wire.part("").text("circuit")
    local set_service = circuit.whole("service", wire.SERVICES)
    local stream = wire.steps {circuit.node("source"), circuit.u16("port")}

    local function is_carrier(values)
        return values.port >= CARRIER_FIRST_PORT
    end

    local function name(cursor)
        local start, values = cursor.at, cursor.values
        stream(cursor)
        set_name(cursor, cursor:since(start), values.source .. ":" .. values.port):set_generated()
        if is_carrier(values) then
            local service = math.floor((values.port - CARRIER_FIRST_PORT) / PORTS_PER_SERVICE)
            set_service(cursor, cursor:since(start), service):set_generated()
        end
    end

    local function which(cursor)
        name(cursor)
        cursor:say(cursor.values.circuit)
    end

    local token, free_slots = circuit.u16("token"), circuit.u8("free_slots")
    local path = wire.steps {circuit.nodes("path"), wire.show "path"}
    local lifetime = wire.if_more {wire.seconds(circuit, "lifetime_seconds")}

    local bad_link = wire.steps {
        fault.node("upstream"),
        wire.if_somebody("upstream", {
            fault.bits(1, {"foreseen", {"floor", 6}, "hard"}), fault.nodes("beyond"),
            wire.show "upstream hard",
        }),
    }

    local request = wire.steps {
        which, token, circuit.u16("call"), circuit.node("destination"), wire.show "destination",
        wire.demand, circuit.u8("hops_left"), path, bad_link,
        wire.if_somebody("upstream", {circuit.u8("rung", wire.RUNGS), wire.show "rung"}),
        wire.when("max_delay_ms", {circuit.float("delay_spent_ms")}),
        wire.directions,
        wire.when(is_carrier, {
            function(cursor) wire.carrier_label(cursor) end, circuit.nodes("avoid"),
        }),
    }

    local brief = wire.group("Handoff", {
        token, fault.node("upstream"), fault.bits(1, {{"floor", 7}, "hard"}), fault.u8("digest"),
    })

    -- A carrier's packets begin with the name of the application's packet that they hold.
    local carried = wire.group("Carried", {
        wire.packet_id, function(cursor) wire.carrier_payload(cursor) end,
    })
    local plain = wire.steps {wire.name_packet, wire.payload}

    local function body(cursor)
        (is_carrier(cursor.values) and carried or plain)(cursor)
    end

    local sequence, narrowed = circuit.u16("sequence"), circuit.u8("narrowed")
    wire.messages(0x10, {
        {"circuit_data", name, sequence, body},
        {"circuit_request", request},
        {"circuit_accept", which, token, free_slots, narrowed, path, lifetime},
        {"circuit_refuse", which, token, circuit.u8("reason", wire.REFUSALS), wire.show "reason"},
        {"circuit_climb", which, bad_link, circuit.u16("resume")},
        {"circuit_route", which, path},
        {"circuit_teardown", which},
        {"circuit_unknown", which},
        {"circuit_briefed_data", name, sequence, brief, body},
        {"circuit_diffusion", request},
        {"circuit_preempt", which},
        {"circuit_capacity", which, free_slots, wire.show "free_slots"},
        {"circuit_lifetime", which, lifetime},
        {"circuit_report", which, narrowed, circuit.number(4, "received"),
         circuit.number(4, "lost"), wire.show "received lost"},
    })
end
