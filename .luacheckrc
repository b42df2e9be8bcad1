-- Wireshark has had Lua 5.1 to 5.4, so the dissector keeps to what they share.
std = "min"
max_line_length = 100
read_globals = {
    "base", "ByteArray", "DissectorTable", "expert", "Proto", "ProtoExpert", "ProtoField",
    "wtap_encaps",
}
