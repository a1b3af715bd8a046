#include "fabric/address.h"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <charconv>

namespace weft {

std::string ToString(MacAddress address) {
  std::string text;
  for (int shift = 40; shift >= 0; shift -= 8) text += fmt::format("{:02x}:", address.bits >> shift & 0xff);
  text.pop_back();
  return text;
}

std::string ToString(IpAddress address) {
  const uint32_t bits = address.bits;
  return fmt::format("{}.{}.{}.{}", bits >> 24, bits >> 16 & 0xff, bits >> 8 & 0xff, bits & 0xff);
}

MacAddress Codec<MacAddress>::Read(const Value& value) {
  constexpr size_t kLength = 17;
  const std::string text = Codec<std::string>::Read(value);
  MacAddress address;
  bool valid = text.size() == kLength;
  for (size_t i = 0; valid && i < kLength; i += 3) {
    uint8_t byte = 0;
    const char* end = text.data() + i + 2;
    valid = std::from_chars(text.data() + i, end, byte, 16).ptr == end && (i + 2 == kLength || *end == ':');
    address.bits = address.bits << 8 | byte;
  }
  if (!valid) throw std::invalid_argument(Quoted(text) + " is not an address like \"00:00:00:00:00:01\"");
  return address;
}

std::string Codec<MacAddress>::Write(const MacAddress& value) { return Quoted(ToString(value)); }

IpAddress Codec<IpAddress>::Read(const Value& value) {
  const std::string text = Codec<std::string>::Read(value);
  in_addr address{};
  if (inet_pton(AF_INET, text.c_str(), &address) != 1) {
    throw std::invalid_argument(Quoted(text) + " is not an address like \"10.0.0.1\"");
  }
  return {ntohl(address.s_addr)};
}

std::string Codec<IpAddress>::Write(const IpAddress& value) { return Quoted(ToString(value)); }

}  // namespace weft
