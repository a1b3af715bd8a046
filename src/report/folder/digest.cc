#include "report/folder/digest.h"

#include <boost/endian/conversion.hpp>
#include <fmt/format.h>

#include <array>
#include <fstream>

namespace weft {
namespace {

constexpr size_t kDigestDigits = 16;

/// Boost's SHA-1 and CRC take a byte at a time, which would double the time of a run with large captures.
/// This takes eight. Each step can be undone, so a change within one word always shows.
class Digester {
 public:
  /// Only the last piece may have a length that is not a multiple of eight.
  void Add(std::string_view piece) {
    m_length += piece.size();
    const auto* bytes = reinterpret_cast<const unsigned char*>(piece.data());
    const size_t whole = piece.size() / 8 * 8;
    for (size_t at = 0; at < whole; at += 8) Mix(boost::endian::load_little_u64(bytes + at));
    for (size_t at = whole; at < piece.size(); ++at) Mix(bytes[at]);
  }

  std::string Finish() {
    Mix(m_length);
    return fmt::format("{:0{}x}", m_state, kDigestDigits);
  }

 private:
  void Mix(uint64_t word) {
    m_state = (m_state ^ word) * kOddFactor;
    m_state ^= m_state >> 29;
  }

  static constexpr uint64_t kOddFactor = 0x9e3779b97f4a7c15;
  uint64_t m_state = kOddFactor;
  uint64_t m_length = 0;
};

}  // namespace

std::string TextDigest(std::string_view bytes) {
  Digester digester;
  digester.Add(bytes);
  return digester.Finish();
}

std::string FileDigest(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  Digester digester;
  std::array<char, 1 << 14> block{};
  while (file) {
    file.read(block.data(), block.size());
    digester.Add({block.data(), static_cast<size_t>(file.gcount())});
  }
  return file.eof() && !file.bad() ? digester.Finish() : "";
}

std::string Sealed(std::string text) {
  const std::string digest = TextDigest(text);
  return text.insert(text.rfind(kSealTag) + kSealTag.size(), digest);
}

bool HasUnbrokenSeal(std::string text) {
  const size_t tag = text.rfind(kSealTag);
  if (tag == std::string::npos) return false;
  const std::string digest = text.substr(tag + kSealTag.size(), kDigestDigits);
  return TextDigest(text.erase(tag + kSealTag.size(), kDigestDigits)) == digest;
}

}  // namespace weft
