-- The words in which wire formats are written. A step is a function that reads from a cursor.
-- Making one registers its filter field, and running it keeps the value under the field's name.
return function(wire)
    local by_name = {}
    wire.fields = {}

    local function register(make, filter, ...)
        if not by_name[filter] then
            local label = filter:match("[^.]*$"):gsub("_", " "):gsub("^.", string.upper)
            by_name[filter] = make(filter, label, ...)
            wire.fields[#wire.fields + 1] = by_name[filter]
        end
        return by_name[filter]
    end

    -- "a b c" as the names of 0, 1 and 2.
    function wire.names(list)
        local names, value = {}, 0
        for name in list:gmatch("%S+") do
            names[value] = name
            value = value + 1
        end
        return names
    end

    wire.NOBODY, wire.EVERYONE = 0xfffe, 0xffff

    function wire.node_name(id)
        return id == wire.NOBODY and "nobody" or id == wire.EVERYONE and "all" or tostring(id)
    end

    -- `width` bits of a number, above its lowest `shift`.
    function wire.bits_of(number, shift, width)
        return math.floor(math.floor(number / 2 ^ shift) % 2 ^ width)
    end

    function wire.steps(list)
        return function(cursor)
            for _, step in ipairs(list) do
                step(cursor)
            end
        end
    end

    -- `test` is the name of a value that must not be 0, or a function of the values and cursor.
    function wire.when(test, list)
        local steps = wire.steps(list)
        return function(cursor)
            local passes
            if type(test) == "string" then
                passes = cursor.values[test] ~= 0
            else
                passes = test(cursor.values, cursor)
            end
            if passes then
                steps(cursor)
            end
        end
    end

    function wire.if_more(list)
        return wire.when(function(_, cursor) return cursor:left() > 0 end, list)
    end

    function wire.if_somebody(name, list)
        return wire.when(function(values) return values[name] ~= wire.NOBODY end, list)
    end

    function wire.group(label, list)
        local steps = wire.steps(list)
        return function(cursor)
            cursor:nest(label, steps)
        end
    end

    -- A byte that counts the repeats, then the repeats.
    function wire.counted(step)
        return function(cursor)
            for _ = 1, cursor:take(1):uint() do
                step(cursor)
            end
        end
    end

    function wire.times(name, step)
        return function(cursor)
            for _ = 1, cursor.values[name] do
                step(cursor)
            end
        end
    end

    function wire.to_the_end(step)
        return function(cursor)
            while cursor:left() > 0 do
                step(cursor)
            end
        end
    end

    -- Puts values in the Info column.
    function wire.show(list)
        return function(cursor)
            for name in list:gmatch("%S+") do
                local value = cursor.values[name .. ".text"] or cursor.values[name]
                cursor:say(name .. "=" .. tostring(value))
            end
        end
    end

    -- The makers of steps whose filter fields begin with "softhop." and that prefix.
    function wire.part(prefix)
        local part = {}

        -- Each of these three gives a function that shows a value at a range, and keeps it.
        local function setter(make, name, names, ...)
            local field = register(make, "softhop." .. prefix .. name, ...)
            return function(cursor, range, value)
                local item = cursor.tree:add(field, range, value)
                cursor.values[name] = value
                cursor.values[name .. ".text"] = names and names[value]
                if names and not names[value] then
                    wire.give_up("unknown")
                end
                return item
            end
        end

        function part.whole(name, names)
            return setter(ProtoField.uint32, name, names, base.DEC, names)
        end

        function part.real(name)
            return setter(ProtoField.double, name)
        end

        function part.text(name)
            return setter(ProtoField.string, name)
        end

        function part.number(size, name, names)
            local set = part.whole(name, names)
            return function(cursor)
                local range = cursor:take(size)
                set(cursor, range, range:uint())
            end
        end

        function part.u8(name, names)
            return part.number(1, name, names)
        end

        function part.u16(name)
            return part.number(2, name)
        end

        function part.node(name)
            local set = part.whole(name)
            return function(cursor)
                local range = cursor:take(2)
                local id = range:uint()
                local item = set(cursor, range, id)
                if id >= wire.NOBODY then
                    cursor.values[name .. ".text"] = wire.node_name(id)
                    item:append_text(" (" .. wire.node_name(id) .. ")")
                end
            end
        end

        -- `decode` turns the range into a quantity, or into nil when it holds none.
        function part.coded(size, name, decode)
            local set = part.real(name)
            return function(cursor)
                local range = cursor:take(size)
                local value = decode(range)
                if value then
                    set(cursor, range, value)
                end
            end
        end

        function part.float(name)
            return part.coded(4, name, function(range) return range:float() end)
        end

        -- From the highest bit down: a flag's name, a count of unused bits, or {name, width} with
        -- the names of its values or a function that decodes them.
        function part.bits(size, list)
            local members, shift = {}, 8 * size
            for _, member in ipairs(list) do
                if type(member) ~= "table" then
                    member = type(member) == "string" and {member, 1} or {false, member}
                end
                local name, width, how = member[1], member[2], member[3]
                local decode = type(how) == "function" and how
                shift = shift - width
                members[#members + 1] = name and {
                    shift = shift, width = width, decode = decode,
                    set = decode and part.real(name) or part.whole(name, how),
                } or nil
            end
            assert(shift == 0, "the widths do not fill the bytes")
            return function(cursor)
                local range = cursor:take(size)
                for _, member in ipairs(members) do
                    local value = wire.bits_of(range:uint(), member.shift, member.width)
                    member.set(cursor, range, member.decode and member.decode(value) or value)
                end
            end
        end

        -- Of that size, or all that is left.
        function part.bytes(name, size)
            local field = register(ProtoField.bytes, "softhop." .. prefix .. name)
            return function(cursor)
                if size or cursor:left() > 0 then
                    cursor.tree:add(field, cursor:take(size or cursor:left()))
                end
            end
        end

        -- The ids that `read` gives, as text such as "1,2,4", and each under NAME.node.
        function part.ids(name, read)
            local set = part.text(name)
            local each = register(ProtoField.uint32, "softhop." .. prefix .. name .. ".node")
            return function(cursor)
                local start = cursor.at
                local ids = read(cursor)
                local range = cursor:since(start)
                local item = set(cursor, range, table.concat(ids, ","))
                cursor.values[name .. ".count"] = #ids
                for _, id in ipairs(ids) do
                    item:add(each, range, id)
                end
            end
        end

        -- `count` is a function of the cursor. By default a byte gives it.
        function part.nodes(name, count)
            return part.ids(name, function(cursor)
                local ids = {}
                for i = 1, count and count(cursor) or cursor:take(1):uint() do
                    ids[i] = cursor:take(2):uint()
                end
                return ids
            end)
        end

        function part.remaining_nodes(name)
            return part.nodes(name, function(cursor) return math.floor(cursor:left() / 2) end)
        end

        return part
    end
end
