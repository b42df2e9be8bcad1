-- A record of the capture: the pseudo-header of lab/capture/pcap.c, then the burst's two layers.
return function(wire)
    local VERSION = 1
    local MODES = wire.names [[bpsk-1/2 qpsk-1/2 qpsk-3/4 8psk-1/2 8psk-2/3 8psk-5/6 layered
                               bpsk qpsk 8psk]]
    local top, at = wire.part(""), wire.part("at.")

    local function level(name)
        return at.coded(2, name, function(range)
            return range:int() ~= -32768 and range:int() / 100 or nil
        end)
    end

    local fate = wire.steps {
        at.node("node"), at.u8("outcome", wire.OUTCOMES),
        at.bits(1, {6, "extra_passed", "base_passed"}),
        level("snr"), level("channel_snr"), at.node("rival"), level("rival_snr"),
    }
    local set_verdict = top.text("verdict")

    local function listener(cursor)
        local values, start = cursor.values, cursor.at
        fate(cursor)
        cursor.burst.outcomes[values.node] = values.outcome
        local outcome = wire.OUTCOMES[values.outcome]
        set_verdict(cursor, cursor:since(start), values.node .. ":" .. outcome):set_generated()
        local text = ("At node %d: %s"):format(values.node, outcome)
        if values.snr or values.channel_snr then
            text = text .. (", %.1f dB"):format(values.snr or values.channel_snr)
        end
        if values.rival_snr then
            text = text .. (", against node %d at %.1f dB"):format(values.rival, values.rival_snr)
        end
        cursor.tree:set_text(text)
    end

    local set_router = top.text("router")

    local function router(cursor)
        local range = cursor:take(cursor:take(1):uint())
        cursor.burst.router = range:string()
        set_router(cursor, range, cursor.burst.router)
    end

    local header = wire.steps {
        top.u8("version"),
        function(cursor) return cursor.values.version == VERSION or wire.give_up("unknown") end,
        top.bits(1, {1, "on_air", "extra_encrypted", "base_encrypted", "sender_went_off",
                     "control_only", "reserved_slot", "as_received"}),
        top.node("sender"), top.u8("mode", MODES), top.u8("boost_db"),
        top.coded(8, "slot", function(range) return range:int64():tonumber() end),
        top.u8("slot_in_frame"), top.u8("span"), top.number(4, "duration_us"),
        top.u16("base_bytes"), top.u16("extra_bytes"), top.u16("listeners"), router,
        wire.times("listeners", wire.group("At a node", {listener})),
        function(cursor)
            local values = cursor.values
            cursor.burst.knows_earshot =
                values.on_air + values.as_received + values.sender_went_off == 0
        end,
    }

    local function info(burst, words)
        local parts = {}
        for _, list in ipairs {burst.packets, burst.records, words} do
            for _, part in ipairs(list) do
                parts[#parts + 1] = part
            end
        end
        return table.concat(parts, "; ")
    end

    function wire.dissect(tvb, pinfo, root)
        local burst = {number = pinfo.number, outcomes = {}, addressees = {}, packets = {},
                       records = {}}
        local cursor = wire.cursor(tvb, root:add(wire.protocol, tvb()), burst, {})
        cursor:within(tvb:len(), wire.steps {header, wire.layers})
        pinfo.cols.protocol = "softhop"
        pinfo.cols.src = wire.node_name(cursor.values.sender or wire.NOBODY)
        pinfo.cols.dst = #burst.addressees > 0 and table.concat(burst.addressees, ",") or "all"
        pinfo.cols.info = info(burst, cursor.words)
        return tvb:len()
    end
end
