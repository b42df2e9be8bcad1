-- What many messages hold: the names of packets, demands, addresses, positions and times.
return function(wire)
    local top, demand, map = wire.part(""), wire.part("demand."), wire.part("map.")

    wire.REFUSALS = wire.names "no_route no_capacity bad_request too_slow preempted none"
    wire.RUNGS = wire.names "stretch handoff local end climb shortcut strand gateway"

    local set_packet = top.text("packet")

    -- Names the application's packet by the source, port and sequence that were just read.
    function wire.name_packet(cursor)
        local values = cursor.values
        if values.port ~= 0 then
            local name = values.source .. ":" .. values.port .. ":" .. values.sequence
            set_packet(cursor, cursor:take(0), name):set_generated()
            cursor:say(name)
        end
    end

    wire.stream = wire.steps {top.node("source"), top.u16("port")}
    wire.sequence = top.u16("sequence")
    wire.packet_id = wire.steps {wire.stream, wire.sequence, wire.name_packet}
    wire.payload = top.bytes("payload")

    -- The second three say that a minimum rate follows.
    local ROAMINGS = wire.names "extend tree copy extend tree copy"
    wire.demand = wire.steps {
        demand.float("rate"), demand.u16("base_bytes"), demand.u16("extra_bytes"),
        demand.u16("max_delay_ms"),
        demand.bits(1, {{"roaming", 6, ROAMINGS}, {"priority", 2}}),
        wire.when(function(values) return values.roaming >= 3 end, {demand.float("min_rate")}),
    }

    -- A switch, its cluster, and so on up.
    function wire.address(part, name)
        return part.nodes(name, function(cursor)
            local top_level = cursor:take(1):uint()
            return top_level > 0 and top_level + 1 or 0
        end)
    end

    -- In a rising list an id is the count of those passed over, or 255 and then itself.
    function wire.next_id(cursor, least)
        local gap = cursor:take(1):uint()
        return gap == 255 and cursor:take(2):uint() or least + gap
    end

    function wire.members(part, name)
        return part.ids(name, function(cursor)
            local ids = {}
            for i = 1, cursor:take(1):uint() do
                ids[i] = wire.next_id(cursor, (ids[i - 1] or -1) + 1)
            end
            return ids
        end)
    end

    function wire.signed(range)
        return range:int()
    end

    function wire.seconds(part, name)
        return part.coded(1, name, function(range) return 2 * (math.exp(range:uint() / 28) - 1) end)
    end

    function wire.probability(part, name)
        return part.coded(1, name, function(range) return (range:uint() + 1) / 256 end)
    end

    function wire.stay(part)
        return wire.steps {
            wire.probability(part, "stay_probability"), wire.seconds(part, "stay_seconds"),
        }
    end

    local function metres(range)
        return (range:uint() - 0x7fffff) / 4
    end

    local function speed(range)
        local root = range:int() / 12
        return root * math.abs(root)
    end

    wire.position = wire.steps {map.coded(3, "x", metres), map.coded(3, "y", metres)}
    wire.zone = wire.steps {map.coded(2, "column", wire.signed), map.coded(2, "row", wire.signed)}

    wire.outlook = wire.group("Outlook", {
        wire.zone,
        wire.counted(wire.group("Step", {
            map.coded(1, "columns_away", wire.signed), map.coded(1, "rows_away", wire.signed),
            map.u8("after_step"), wire.probability(map, "probability"),
            wire.seconds(map, "enters_in_seconds"),
        })),
    })

    wire.COMPASS = wire.names [[south_west south south_east west same east
                                north_west north north_east]]

    wire.sighting = wire.steps {
        wire.position, map.coded(1, "speed_x", speed), map.coded(1, "speed_y", speed),
        map.u8("zone_from_nearest", wire.COMPASS), wire.stay(map),
    }
end
