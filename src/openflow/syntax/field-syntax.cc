#include "openflow/syntax/field-syntax.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "settings/text/words.h"

namespace weft::of {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

bool IsMacField(Field field) { return FactsOf(field).bytes == 6; }

bool IsIpField(Field field) {
  return FactsOf(field).bytes == 16 || PlaceOf(field) == Field::Ipv4Src || PlaceOf(field) == Field::Ipv4Dst;
}

Wide OnesOfBytes(unsigned bytes) { return ~Wide{0} >> (128 - 8 * bytes); }

/// `count` bytes in the given base, with `separator` between them.
std::optional<Wide> FindBytes(std::string_view text, int count, char separator, int base) {
  if (std::count(text.begin(), text.end(), separator) != count - 1) return std::nullopt;
  Wide bits = 0;
  for (; count > 0; --count) {
    std::string_view digits = TakeUntil(text, separator);
    if (StartsWith(digits, "+")) digits.remove_prefix(1);
    if (base == 16 && SameWord(digits.substr(0, 2), "0x")) digits.remove_prefix(2);
    uint8_t byte = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), byte, base);
    if (error != std::errc() || end != digits.data() + digits.size()) return std::nullopt;
    bits = bits << 8 | byte;
  }
  return bits;
}

Wide ReadAddress(Field field, std::string_view text, const Remarks& remarks) {
  if (IsMacField(field)) {
    if (const std::optional<Wide> bits = FindBytes(text, 6, ':', 16)) return *bits;
    RefuseText(text, "a MAC address like 00:00:00:00:00:01");
  }
  if (FactsOf(field).bytes == 4) {
    // Programs differ on what 010 is in an address. To ovs-ofctl it is ten.
    const std::optional<Wide> bits = FindBytes(text, 4, '.', 10);
    if (bits && (remarks.inRule || text == FormatValue(field, *bits))) return *bits;
    RefuseText(text, "an IPv4 address");
  }
  std::array<uint8_t, 16> bytes{};
  if (text.find('\0') != kNowhere || inet_pton(AF_INET6, std::string(text).c_str(), bytes.data()) != 1)
    RefuseText(text, "an IPv6 address");
  Wide bits = 0;
  for (const uint8_t byte : bytes) bits = bits << 8 | byte;
  return bits;
}

bool IsPrefixLength(Field field, std::string_view mask) {
  return IsIpField(field) && !mask.empty() && mask.find_first_not_of("+0123456789") == kNowhere;
}

Wide ReadAddressMask(Field field, std::string_view text, Remarks& remarks) {
  const FieldFacts& facts = FactsOf(field);
  if (IsPrefixLength(field, text)) {
    const uint64_t length = ReadDecimal(text, facts.bits, "the prefix length", remarks);
    return length == 0 ? 0 : facts.AllBits() << (facts.bits - length) & facts.AllBits();
  }
  const Wide mask = ReadAddress(field, text, remarks);
  if (facts.bytes == 16 && IsDigit(text[0]))
    remarks.Tolerate("it reads an IPv6 mask that begins with a digit as a prefix length",
                     "write the prefix length");
  return mask;
}

/// A mask has a 1 for each bit that counts. Routers' access lists have it the other way round, and a value
/// with bits outside its mask is the sign of that mistake.
template <class Format>
void DoubtStrayBits(std::string_view text, Wide value, Wide mask, Wide all, bool mayBeInverted, Format format,
                    Remarks& remarks) {
  if ((value & ~mask) == 0) return;
  const Wide inverse = all & ~mask;
  const std::string taken = fmt::format("{}/{}", format(value & mask), format(mask));
  const bool onlyLowBits = (mask & (mask + 1)) == 0;
  if (mayBeInverted && (onlyLowBits || (mask < inverse && (value & mask) == 0))) {
    remarks.Doubt(fmt::format(
        "the mask in {} looks inverted: a mask has a 1 for each bit that counts, so this means {}; you "
        "probably meant {}/{}",
        Excerpt(text), taken, format(value & inverse), format(inverse)));
  } else {
    remarks.Doubt(
        fmt::format("{} has bits outside its mask, which are ignored; write {} if that is what you mean",
                    Excerpt(text), taken));
  }
}

Term ReadAddressTerm(Field field, std::string_view text, Remarks& remarks) {
  const size_t slash = text.find('/');
  const Wide value = ReadAddress(field, text.substr(0, slash), remarks);
  if (slash == kNowhere) return {field, value};
  const std::string_view maskText = text.substr(slash + 1);
  const Wide mask = ReadAddressMask(field, maskText, remarks);
  if (IsPrefixLength(field, maskText) && (value & ~mask) != 0) {
    remarks.Doubt(fmt::format(
        "{} has bits outside its mask, which are ignored; write {}/{} for the network, or {} for one address",
        Excerpt(text), FormatValue(field, value & mask),
        *AsWhole(maskText.substr(maskText[0] == '+' ? 1 : 0)), FormatValue(field, value)));
  } else {
    const auto format = [&](Wide bits) { return FormatValue(field, bits); };
    DoubtStrayBits(text, value, mask, FactsOf(field).AllBits(), true, format, remarks);
  }
  return MaskedTerm(field, value, mask);
}

Wide ReadFlag(std::string_view name, Remarks& remarks) {
  static const std::vector<std::string> kNames{"fin", "syn", "rst", "psh",   "ack",   "urg",
                                               "ece", "cwr", "ns",  "[200]", "[400]", "[800]"};
  const auto found = std::find(kNames.begin(), kNames.end(), Lower(name));
  if (found == kNames.end()) RefuseText(name, "a TCP flag" + Suggest(name, kNames));
  ExpectLowerCase(name, remarks);
  return Wide{1} << (found - kNames.begin());
}

/// "+syn-ack" leaves the other flags free; "syn|ack" has them clear.
Term ReadFlags(std::string_view text, Remarks& remarks) {
  Wide value = 0;
  if (text[0] != '+' && text[0] != '-') {
    while (!text.empty()) {
      const std::string_view part = TakeUntil(text, '|');
      value |= !part.empty() && IsDigit(part[0]) ? ReadNumber(part, 0xfff, "tcp_flags", remarks)
                                                 : ReadFlag(part, remarks);
    }
    return {Field::TcpFlags, value};
  }
  Wide mask = 0;
  while (!text.empty()) {
    const std::string_view part = text.substr(0, text.find_first_of("+-", 1));
    const Wide bit = ReadFlag(part.substr(1), remarks);
    if ((mask & bit) != 0) {
      remarks.Doubt(fmt::format("{}the flag {} is given twice, and + wins over -; write it once",
                                remarks.inRule ? "ovs-ofctl refuses this rule, because " : "",
                                part.substr(1)));
    }
    mask |= bit;
    if (part[0] == '+') value |= bit;
    text.remove_prefix(part.size());
  }
  return {Field::TcpFlags, value, mask};
}

Term ReadPortTerm(Field field, std::string_view text, Remarks& remarks) {
  const size_t slash = text.find('/');
  const uint32_t port = ReadPort(text.substr(0, slash), remarks);
  if (slash == kNowhere) return {field, port};
  remarks.Tolerate("a port cannot have a mask", "leave the mask out");
  return MaskedTerm(field, port, ParsePort(text.substr(slash + 1)));
}

Term ReadNumberTerm(Field field, std::string_view text, Remarks& remarks) {
  const FieldFacts& facts = FactsOf(field);
  Remarks unused;
  unused.inRule = remarks.inRule;
  ReadNumber(text.substr(0, text.find('/')), static_cast<uint64_t>(facts.AllBits()), facts.name, unused);
  const auto [value, mask] = ReadMaskedNumber(text, facts.bytes, facts.name, remarks);
  const Wide counted = mask & facts.AllBits();
  if (field == Field::TcpFlags) {
    if (mask != counted) remarks.Tolerate("TCP has only 12 flags", "write a mask of at most 0xfff");
    return {field, value & counted, counted};
  }
  if (!facts.maskable && mask != 0 && mask != OnesOfBytes(facts.bytes))
    remarks.Tolerate(fmt::format("{} cannot have a mask", facts.name), "leave the mask out");
  // ovs-ofctl sends the spare bits of this mask as they were written.
  if (field == Field::Ipv6Label && counted != facts.AllBits()) return {field, value & mask, mask};
  return MaskedTerm(field, value, counted);
}

}  // namespace

Term MaskedTerm(Field field, Wide value, Wide mask) {
  return mask == FactsOf(field).AllBits() ? Term(field, value) : Term(field, value & mask, mask);
}

Wide ArpOperation(Wide value, Remarks& remarks) {
  const auto low = static_cast<uint8_t>(value);
  if (low != value)
    remarks.Doubt(
        fmt::format("only the low byte of arp_op counts, which is {}; write a number up to 255", low));
  return low;
}

std::string FormatValue(Field field, Wide value) {
  const size_t count = FactsOf(field).bytes;
  std::vector<uint8_t> bytes(count);
  for (size_t i = 0; i < count; ++i) bytes[i] = static_cast<uint8_t>(value >> 8 * (count - 1 - i));
  if (IsMacField(field)) return fmt::format("{:02x}", fmt::join(bytes, ":"));
  if (!IsIpField(field)) return fmt::to_string(static_cast<uint64_t>(value));
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(count == 4 ? AF_INET : AF_INET6, bytes.data(), text.data(), text.size());
}

MaskedNumber ReadMaskedNumber(std::string_view text, unsigned bytes, std::string_view what,
                              Remarks& remarks) {
  const auto all = static_cast<uint64_t>(OnesOfBytes(bytes));
  const auto read = [&](std::string_view digits) {
    const uint64_t number = ReadNumber(digits, all, what, remarks);
    return bytes < 8 && number != 0 && digits[0] == '-' ? ParseNumber(digits, all, what) : number;
  };
  const size_t slash = text.find('/');
  const MaskedNumber number{read(text.substr(0, slash)),
                            slash == kNowhere ? all : read(text.substr(slash + 1))};
  const auto format = [](Wide bits) { return fmt::format("{:#x}", static_cast<uint64_t>(bits)); };
  // A range of transport ports is the one use of a number's mask that routers have too.
  const bool port = what.size() > 4 && IsOneOf(what.substr(what.size() - 4), {"_src", "_dst"});
  DoubtStrayBits(text, number.value, number.mask, all, port && (number.value & number.mask) == 0, format,
                 remarks);
  return number;
}

Term ReadTerm(Field field, std::string_view text, Remarks& remarks) {
  if (field == Field::InPort || field == Field::InPhysicalPort) return ReadPortTerm(field, text, remarks);
  if (IsMacField(field) || IsIpField(field)) return ReadAddressTerm(field, text, remarks);
  if (field == Field::TcpFlags && !text.empty() && text.find('/') == kNowhere)
    return ReadFlags(text, remarks);
  return ReadNumberTerm(field, text, remarks);
}

Term ParseTerm(Field field, std::string_view text) {
  Remarks unused = Remarks::OutsideARule();
  return ReadTerm(field, text, unused);
}

}  // namespace weft::of
