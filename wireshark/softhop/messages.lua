-- The tables of network messages, by their first byte. A name is that of the constant in net/.
return function(wire)
    local set_name = wire.part("").text("message")
    local shared, of_router, directions = {}, {}, {}

    -- A named message in a subtree of its own, which begins with `type_bytes` already looked at.
    function wire.named(name, type_bytes, list)
        local steps = wire.steps(list)
        return wire.group(name, {function(cursor)
            set_name(cursor, cursor:take(type_bytes), name)
            cursor:say(name)
            steps(cursor)
        end})
    end

    local function define(into, first, list)
        for i, message in ipairs(list) do
            local steps = {}
            for j = 2, #message do
                steps[j - 1] = message[j]
            end
            into[first + i - 1] = wire.named(message[1], 1, steps)
        end
        return into
    end

    -- Each message is its name and then its steps. They are numbered on from `first`.
    function wire.messages(first, list)
        define(shared, first, list)
    end

    -- Routers share their numbers, so the capture says which one ran.
    function wire.router_messages(router, list)
        of_router[router] = define({}, 0xb0, list)
    end

    function wire.router_directions(router, step)
        directions[router] = step
    end

    -- A step that reads one of these messages, which are numbered from 0 in a space of their own.
    function wire.choice(list)
        local steps = define({}, 0, list)
        return function(cursor)
            (steps[cursor:peek()] or wire.give_up("unknown"))(cursor)
        end
    end

    function wire.message(cursor)
        local first, own = cursor:peek(), of_router[cursor.burst.router] or {}
        local step = shared[first] or own[first] or wire.give_up("unknown")
        step(cursor)
    end

    -- A route in a packet, which only the router that wrote it can read.
    function wire.directions(cursor)
        local size = cursor:take(1):uint()
        if size > 0 then
            cursor:within(size, directions[cursor.burst.router] or wire.give_up("unknown"))
        end
    end
end
