-- The call services' messages, letters and carriers: net/call/*/message.c.
return function(wire)
    local services = {}

    do
        local part = wire.part("multipoint.")
        local session = wire.steps {
            part.node("initiator"), part.u16("port"), part.u16("group"), part.u8("token"),
        }
        local head = wire.steps {session, part.nodes("way"), wire.show "initiator way"}
        local progress = wire.steps {
            part.bits(1, {6, "starved", "known"}), part.u16("next"), part.u16("pulse"),
        }
        local cost, carrier, serial = part.u8("cost"), part.u16("carrier"), part.u8("serial")
        local refusal = wire.steps {part.u8("refusal", wire.REFUSALS), wire.show "refusal"}
        wire.messages(0xd0, {
            {"multipoint_seek", head, progress, cost},
            {"multipoint_query", head, progress, cost, part.node("seeker")},
            {"multipoint_offer", head, cost, carrier},
            {"multipoint_ask", head, progress},
            {"multipoint_refuse", head, refusal},
            {"multipoint_renew", head, carrier},
            {"multipoint_leave", head, carrier},
            {"multipoint_invite", head, progress, serial,
             part.u8("direction", wire.names "none down up both"), part.u8("wait_frames")},
            {"multipoint_report", head, refusal, serial},
        })
        services.multipoint = {
            letter = wire.message,
            label = wire.steps {session, part.u8("rank")},
            word = wire.steps {part.u8("word", wire.names "pulse farewell end"), wire.show "word"},
        }
    end

    do
        local part = wire.part("strands.")
        local label = wire.steps {
            part.bits(2, {14, "back", "two_way"}),
            part.u8("spread", wire.names "standby duplicate stripe"), part.u8("paths"),
            part.u16("token"), part.u16("port"),
        }
        local set_word = part.whole("word", wire.names "ready admitted")
        services.strands = {
            letter = wire.named("strand_farewell", 0, {
                label, part.u8("reason", wire.REFUSALS), wire.show "reason",
            }),
            label = label,
            word = wire.steps {
                function(cursor) set_word(cursor, cursor:take(0), cursor.values.sequence) end,
                wire.show "word",
            },
        }
    end

    do
        local part = wire.part("roaming.")
        local branch = wire.steps {
            part.u16("call"), part.node("head"), part.node("via"), part.node("tail"),
        }
        services.roaming = {
            letter = wire.named("branch_order", 0, {
                part.node("source"), part.u16("port"), branch, part.u16("serial"),
                part.u8("use", wire.names "pruned idle next active"), wire.demand,
                wire.show "head via tail use",
            }),
            label = branch,
            word = wire.payload,
        }
    end

    do
        local part = wire.part("joint.")
        local stream = wire.steps {part.node("source"), part.u16("port")}
        local call = wire.steps {stream, part.u16("token"), wire.show "source port"}
        local version, component = part.u16("version"), part.u16("component")
        local VERDICTS = wire.names "pending accepted refused stuck superseded unknown"
        services.components = {
            letter = wire.choice {
                {"joint_setup", call, version, part.node("destination"), wire.demand,
                 wire.when("max_delay_ms", {component, part.float("delay_spent_ms")}),
                 part.nodes("joints"), wire.times("joints.count", part.u8("turns")),
                 part.nodes("path"), part.node("fault"),
                 wire.if_somebody("fault", {part.node("lost"), part.u8("rung", wire.RUNGS)}),
                 wire.directions},
                {"joint_answer", call, version, part.u8("verdict", VERDICTS),
                 part.u8("refusal", wire.REFUSALS), part.node("fault"), part.nodes("peers"),
                 wire.show "verdict"},
                {"joint_end", call},
                {"joint_note", wire.counted(wire.group("Call", {stream, part.node("next")}))},
                {"joint_alarm", component, part.u8("frames")},
            },
            label = part.bytes("label", 8),
            word = wire.payload,
        }
    end

    do
        local part = wire.part("ahead.")
        services.ahead = {
            letter = wire.named("prospect", 0, {
                part.u16("serial"), wire.position, part.node("next_head"), wire.outlook,
                wire.show "next_head",
            }),
            label = wire.steps {part.bits(4, {32}), part.u16("call"), part.node("destination")},
            word = wire.payload,
        }
    end

    local function service_of(cursor)
        return services[wire.SERVICES[cursor.values.service]]
    end

    wire.call_letter = wire.steps {
        wire.part("letter.").u8("service", wire.SERVICES),
        function(cursor) service_of(cursor).letter(cursor) end,
    }

    function wire.carrier_label(cursor)
        cursor:nest("Label", service_of(cursor).label)
    end

    -- In place of an application's packet, a carrier may hold a word of the service's own.
    function wire.carrier_payload(cursor)
        (cursor.values.port == 0 and service_of(cursor).word or wire.payload)(cursor)
    end
end
