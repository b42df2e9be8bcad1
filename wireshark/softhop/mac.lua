-- The MAC's frame: a header, then records. See mac/frame_decode.c and docs/mac.md.
return function(wire)
    local VERSION = 1
    local LOADS = wire.names "idle active backlog"
    local RECORDS = wire.names "piece ack hello claims objection echo boost"
    local mac = wire.part("mac.")
    local records = {}

    wire.OUTCOMES = wire.names "heard base_only discarded damaged missed sending off run_ended"
    wire.OUTCOMES[255] = "out_of_earshot"

    do
        local part = wire.part("piece.")
        local tag = part.bits(1, {4, "is_part", "has_extra", "same_addressee", "to_everyone"})
        local address = wire.steps {part.node("to"), part.u8("burst_number")}
        local set_to, set_outcome = part.whole("to"), part.whole("outcome", wire.OUTCOMES)
        local units = wire.steps {part.u8("first_unit"), part.u8("unit_count")}
        local fragment, extra = part.bytes("fragment"), part.bytes("extra")

        local function addressee(cursor)
            local values, burst = cursor.values, cursor.burst
            if values.to_everyone == 0 and values.same_addressee == 0 then
                address(cursor)
            else
                local to = values.to_everyone == 1 and wire.EVERYONE or burst.addressee
                set_to(cursor, cursor:take(0), to or wire.give_up("malformed")):set_generated()
            end
            if values.to ~= burst.addressee then
                burst.addressees[#burst.addressees + 1] = wire.node_name(values.to)
            end
            burst.addressee = values.to
        end

        -- One byte below 128, and otherwise two.
        local function size(name)
            local set = part.whole(name)
            return function(cursor)
                local range = cursor:take(cursor:peek() < 0x80 and 1 or 2)
                set(cursor, range, range:uint() % 0x8000)
            end
        end

        local function extent(cursor)
            local values = cursor.values
            if values.is_part == 1 then
                units(cursor)
            else
                values.first_unit, values.unit_count = 0, wire.UNITS
            end
            if values.unit_count == 0 or values.first_unit + values.unit_count > wire.UNITS then
                wire.give_up("malformed")
            end
        end

        local function share(values, bytes)
            return wire.units_size(bytes, values.first_unit, values.unit_count)
        end

        local function base_layer(cursor)
            local values, start = cursor.values, cursor.at
            if values.unit_count == wire.UNITS then
                cursor:within(values.base_bytes, wire.message)
                return
            end
            cursor:within(share(values, values.base_bytes), fragment)
            cursor:say(("part %d-%d/%d"):format(values.first_unit + 1,
                                                values.first_unit + values.unit_count, wire.UNITS))
            local packet = wire.reassemble(cursor, cursor:since(start))
            if packet then
                local whole = wire.cursor(packet, cursor.tree, cursor.burst, cursor.words)
                whole:within(packet:len(), wire.message)
            end
        end

        local function extra_layer(cursor)
            local layer = cursor.burst.extra
            if layer then
                layer.tree = cursor.tree
                layer:within(share(cursor.values, cursor.values.extra_bytes), extra)
            end
        end

        local function outcome(cursor)
            local to, burst = cursor.values.to, cursor.burst
            cursor:say("> " .. wire.node_name(to))
            local fate = burst.outcomes[to] or burst.knows_earshot and 255
            if to ~= wire.EVERYONE and fate then
                set_outcome(cursor, cursor:take(0), fate):set_generated()
                cursor:say("(" .. wire.OUTCOMES[fate] .. ")")
            end
        end

        records.piece = wire.steps {
            tag, addressee, part.u16("serial"), size("base_bytes"),
            wire.when("has_extra", {size("extra_bytes")}), extent, base_layer,
            wire.when("has_extra", {extra_layer}), outcome,
        }
    end

    do
        local part = wire.part("ack.")
        records.ack = wire.steps {
            part.bits(1, {4, "answers", "asks", "weak", "has_history"}), part.node("to"),
            part.coded(1, "snr", function(range) return range:uint() / 4 - 16 end),
            part.u8("latest"), part.u16("earlier"), wire.show "to",
            wire.when("weak", {function(cursor) cursor:say("weak") end}),
        }
    end

    do
        local part = wire.part("hello.")
        local set_node = part.whole("neighbour")
        local quality = part.bits(1, {{"quality", 4}, "weak", "two_way", {"load", 2, LOADS}})

        local function links(cursor)
            local least = cursor.values.lowest or 0
            local function link()
                local start = cursor.at
                local id = wire.next_id(cursor, least)
                set_node(cursor, cursor:since(start), id)
                cursor.tree:append_text(" from " .. id)
                quality(cursor)
                least = id + 1
            end
            wire.counted(wire.group("Link", {link}))(cursor)
        end

        records.hello = wire.steps {
            part.bits(1, {3, "disciplined", 3, "partial"}),
            part.coded(5, "slot", function(range) return range:uint64():tonumber() end),
            part.number(4, "raw_time_ns"),
            part.coded(2, "rate_ppm", function(range) return range:int() / 100 end),
            wire.when("disciplined", {part.u16("pulse_second"), part.u8("pulse_hops")}),
            function(cursor) cursor:within(cursor:take(1):uint(), wire.beacon) end,
            wire.when("partial", {part.node("lowest"), part.node("highest")}), links,
        }
    end

    -- A set of slots, as text such as "0,5".
    local function slots(part, name)
        local set = part.text(name)
        return function(cursor)
            local width, held = cursor.values.width, {}
            local range = cursor:take(width <= 4 and width or wire.give_up("malformed"))
            for slot = 0, 8 * width - 1 do
                held[#held + 1] = wire.bits_of(range:uint(), slot, 1) == 1 and slot or nil
            end
            set(cursor, range, table.concat(held, ","))
        end
    end

    do
        local claims, objection = wire.part("claims."), wire.part("objection.")
        local tag = mac.bits(1, {3, {"width", 5}})
        records.claims = wire.steps {
            tag, slots(claims, "firm"), slots(claims, "young"), slots(claims, "nearby"),
        }
        records.objection = wire.steps {
            tag, objection.node("to"), slots(objection, "slots"), wire.show "to slots",
        }
    end

    do
        local part = wire.part("echo.")
        records.echo = wire.steps {mac.bits(1, {8}), part.node("to"), part.u16("reading")}
        records.boost = mac.bits(1, {3, {"boost_db", 5}})
    end

    local set_record = mac.whole("record", RECORDS)

    -- Packets come first in the Info column, and the MAC's own records after them.
    local function record(cursor)
        local number, burst = wire.bits_of(cursor:peek(), 5, 3), cursor.burst
        set_record(cursor, cursor.tvb(cursor.at, 1), number)
        local kind, words = RECORDS[number], cursor.words
        local list = kind == "piece" and burst.packets or burst.records
        cursor.words = kind == "piece" and {} or {kind}
        records[kind](cursor)
        list[#list + 1] = table.concat(cursor.words, " ")
        cursor.tree:set_text(list[#list])
        cursor.words = words
    end

    wire.frame = wire.group("MAC frame", {
        mac.bits(1, {{"version", 4}, 1, "newcomer", {"load", 2, LOADS}}),
        function(cursor) return cursor.values.version == VERSION or wire.give_up("unknown") end,
        mac.node("sender"), mac.u8("incarnation"), wire.to_the_end(wire.group("Record", {record})),
    })
end
