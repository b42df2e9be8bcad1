-- A bounds-checked place in some bytes, with the subtree and the values that are read from them.
return function(wire)
    local function fault(name, text, group)
        return ProtoExpert.new("softhop." .. name, text, group, expert.severity.ERROR)
    end

    local faults = {
        malformed = fault("malformed", "Cut short, or out of range", expert.group.MALFORMED),
        unknown = fault("unknown", "Not known to this dissector", expert.group.UNDECODED),
        left_over = fault("left_over", "Bytes are left over", expert.group.MALFORMED),
    }
    wire.protocol.experts = {faults.malformed, faults.unknown, faults.left_over}

    local Cursor = {}
    Cursor.__index = Cursor

    -- `burst` is shared by all the cursors of one record. `words` gathers the Info column.
    function wire.cursor(tvb, tree, burst, words)
        return setmetatable({tvb = tvb, at = 0, stop = tvb:len(), tree = tree, values = {},
                             burst = burst, words = words}, Cursor)
    end

    -- Leaves the nearest `within`, which marks the tree with that kind of fault.
    function wire.give_up(kind)
        error({fault = kind}, 0)
    end

    function Cursor:left()
        return self.stop - self.at
    end

    function Cursor:take(size)
        if size > self:left() then
            wire.give_up("malformed")
        end
        self.at = self.at + size
        return size > 0 and self.tvb(self.at - size, size) or self.tvb(0, 0)
    end

    function Cursor:peek()
        local byte = self:take(1):uint()
        self.at = self.at - 1
        return byte
    end

    function Cursor:since(start)
        return self.at > start and self.tvb(start, self.at - start) or self.tvb(0, 0)
    end

    function Cursor:say(word)
        self.words[#self.words + 1] = word
    end

    -- Runs the step in a subtree, with values that fall back on these. Returns the two.
    function Cursor:nest(label, step)
        local tree, values, start = self.tree, self.values, self.at
        local item = tree:add(self.tvb(self:left() > 0 and start or 0, 0), label)
        local own = setmetatable({}, {__index = values})
        self.tree, self.values = item, own
        step(self)
        item:set_len(self.at - start)
        self.tree, self.values = tree, values
        return item, own
    end

    -- The step must read exactly the next `size` bytes. A fault in them spoils nothing after them.
    function Cursor:within(size, step)
        self:take(size)
        local inner = wire.cursor(self.tvb, self.tree, self.burst, self.words)
        inner.at, inner.stop, inner.values = self.at - size, self.at, self.values
        local sound, problem = pcall(step, inner)
        if not sound and type(problem) ~= "table" then
            error(problem, 0)
        end
        local kind = not sound and problem.fault or inner:left() > 0 and "left_over"
        if kind then
            inner.tree:add_proto_expert_info(faults[kind])
            self:say("[" .. kind .. "]")
        end
    end
end
