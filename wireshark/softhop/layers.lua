-- A burst's two layers, and the seal that a network with a key puts round each.
return function(wire)
    local ENCRYPTED, AUTHENTICATED, STAMP_BYTES, TAG_BYTES = 2, 3, 6, 8
    local seal = wire.part("seal.")
    local unread, tag = wire.part("").bytes("unread"), seal.bytes("tag", TAG_BYTES)
    local stamp = seal.coded(STAMP_BYTES, "stamp", function(range)
        return range:uint64():tonumber() % 2 ^ 44
    end)

    local function skip(cursor, why)
        cursor:say(why)
        cursor:within(cursor.values.base_bytes + cursor.values.extra_bytes, unread)
    end

    -- The frame's pieces read the extra layer as they go, through a cursor of its own.
    local function frame(cursor, base_bytes, extra_bytes, gap)
        local extra = wire.cursor(cursor.tvb, cursor.tree, cursor.burst, cursor.words)
        extra.at = cursor.at + base_bytes + gap
        extra.stop = extra.at + extra_bytes
        if base_bytes < 0 or extra_bytes < 0 or extra.stop > cursor.stop then
            wire.give_up("malformed")
        end
        cursor.burst.extra = extra_bytes > 0 and extra or nil
        cursor:within(base_bytes, wire.frame)
        extra:within(extra:left(), wire.steps {}) -- marks what no piece has claimed
    end

    local function plain(cursor, values)
        frame(cursor, values.base_bytes, values.extra_bytes, 0)
        cursor:take(values.extra_bytes)
    end

    local function authenticated(cursor, values)
        local has_extra = values.extra_bytes > 0
        local extra_bytes = has_extra and values.extra_bytes - TAG_BYTES or 0
        stamp(cursor)
        frame(cursor, values.base_bytes - STAMP_BYTES - TAG_BYTES, extra_bytes, TAG_BYTES)
        tag(cursor)
        cursor:take(extra_bytes)
        if has_extra then
            tag(cursor)
        end
    end

    function wire.layers(cursor)
        local values = cursor.values
        local format = values.base_bytes > 0 and wire.bits_of(cursor:peek(), 4, 4)
        if not format then
            skip(cursor, "damaged")
        elseif values.base_encrypted == 1 or format == ENCRYPTED then
            skip(cursor, "encrypted")
        elseif format == AUTHENTICATED then
            authenticated(cursor, values)
        else
            plain(cursor, values)
        end
    end
end
