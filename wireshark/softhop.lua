-- The Wireshark dissector for the bursts.pcap of `--capture pcap`. See docs/captures.md.
-- Wireshark runs every file in its plugin folder, so each part only returns a function.
local folder = debug.getinfo(1, "S").source:gsub("^@", ""):match("^(.*[/\\])") or ""

local wire = {protocol = Proto("softhop", "softhop")}

-- Each part may use what those before it have put in `wire`.
for _, part in ipairs {
    "cursor", "layout", "messages", "common", "datagrams", "circuits", "calls", "backbone",
    "clusters", "hierarchy", "zones", "routers", "beacon", "pieces", "mac", "layers", "burst",
} do
    assert(loadfile(folder .. "softhop/" .. part .. ".lua"))()(wire)
end

wire.protocol.fields = wire.fields
wire.protocol.dissector = wire.dissect
DissectorTable.get("wtap_encap"):add(wtap_encaps.USER0, wire.protocol)
