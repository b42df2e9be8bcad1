#include "hw/ip_address.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

hop_bytes hop_ip_address_bytes(const hop_ip_address *address)
{
    return (hop_bytes){address->bytes, address->version == 4 ? 4 : 16};
}

bool hop_ip_address_equal(const hop_ip_address *a, const hop_ip_address *b)
{
    return hop_bytes_equal(hop_ip_address_bytes(a), hop_ip_address_bytes(b));
}

static uint32_t as_number(const hop_ip_address *address)
{
    hop_reader reader = hop_reader_on(hop_ip_address_bytes(address));
    return hop_read_u32(&reader);
}

bool hop_ip_is_multicast(const hop_ip_address *address)
{
    return address->version == 4 ? IN_MULTICAST(as_number(address)) : address->bytes[0] == 0xff;
}

bool hop_ip_is_unicast(const hop_ip_address *address)
{
    static const uint8_t zeros[15];
    if (hop_ip_is_multicast(address))
        return false;
    if (address->version == 6)
        return memcmp(address->bytes, zeros, sizeof zeros) != 0 || address->bytes[15] > 1;
    return address->bytes[0] != 0 && address->bytes[0] != IN_LOOPBACKNET &&
           as_number(address) != INADDR_BROADCAST;
}

bool hop_ip_is_broadcast_of(const hop_ip_address *address, const hop_ip_prefix *subnet)
{
    /* A subnet of one or two addresses has none to spare (RFC 3021). */
    return address->version == 4 && subnet->address.version == 4 && subnet->length < 31 &&
           as_number(address) == (as_number(&subnet->address) | UINT32_MAX >> subnet->length);
}

hop_ip_address hop_read_ip_address(hop_reader *reader, unsigned version)
{
    hop_ip_address address = {.version = (uint8_t)version};
    reader->failed |= version != 4 && version != 6;
    hop_bytes bytes = hop_read_bytes(reader, hop_ip_address_bytes(&address).size);
    if (!reader->failed)
        memcpy(address.bytes, bytes.data, bytes.size);
    return address;
}

bool hop_ip_prefix_parse(const char *text, hop_ip_prefix *prefix)
{
    char host[INET6_ADDRSTRLEN] = "";
    size_t size = strcspn(text, "/");
    if (size >= sizeof host || !text[size])
        return false;
    memcpy(host, text, size);
    const char *digits = text + size + 1;
    long length = strtol(digits, NULL, 10);
    bool is_six = strchr(host, ':') != NULL;
    *prefix = (hop_ip_prefix){.address.version = is_six ? 6 : 4, .length = (uint8_t)length};
    return !digits[strspn(digits, "0123456789")] && length >= 1 && length <= (is_six ? 128 : 32) &&
           inet_pton(is_six ? AF_INET6 : AF_INET, host, prefix->address.bytes) == 1;
}
