-- Puts packets together from their pieces, as mac/inbox.c does, but from all that was sent.
return function(wire)
    local UNITS = 64
    local latest, by_piece -- packets, by their key and by the pieces that hold some of them

    function wire.protocol.init()
        latest, by_piece = {}, {}
    end

    wire.UNITS = UNITS

    function wire.units_size(size, first, count)
        return math.floor(size * (first + count) / UNITS) - math.floor(size * first / UNITS)
    end

    -- In hexadecimal, by their numbers from 1.
    local function units_of(piece, range)
        local units, hex = {}, range:len() > 0 and range:bytes():tohex() or ""
        for i = 0, piece.unit_count - 1 do
            local from = wire.units_size(piece.base_bytes, piece.first_unit, i)
            local to = wire.units_size(piece.base_bytes, piece.first_unit, i + 1)
            units[piece.first_unit + i + 1] = hex:sub(2 * from + 1, 2 * to)
        end
        return units
    end

    -- Serials wrap, so a packet is known from an earlier one with its key by its bytes.
    local function agrees(packet, units)
        for number, unit in pairs(units) do
            if (packet.units[number] or unit) ~= unit then
                return false
            end
        end
        return true
    end

    local function add(key, units)
        if not latest[key] or not agrees(latest[key], units) then
            latest[key] = {units = {}, count = 0}
        end
        local packet = latest[key]
        for number, unit in pairs(units) do
            packet.count = packet.count + (packet.units[number] and 0 or 1)
            packet.units[number] = unit
        end
        return packet
    end

    -- The base layer of the piece's packet, or nil while some of it has not been seen.
    function wire.reassemble(cursor, range)
        local piece = cursor.values
        local place = cursor.burst.number .. ":" .. cursor.at
        if not by_piece[place] then
            local key = {piece.sender, piece.incarnation, piece.to, piece.serial, piece.base_bytes}
            by_piece[place] = add(table.concat(key, ":"), units_of(piece, range))
        end
        local packet = by_piece[place]
        if packet.count == UNITS then
            return ByteArray.new(table.concat(packet.units)):tvb("Packet")
        end
    end
end
