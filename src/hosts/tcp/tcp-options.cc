#include "hosts/tcp/tcp-options.h"

namespace weft {
namespace {

constexpr uint8_t kEnd = 0;
constexpr uint8_t kPadding = 1;
constexpr uint8_t kSegmentSize = 2;
constexpr uint8_t kWindowScale = 3;
constexpr uint8_t kSackPermitted = 4;
constexpr uint8_t kSack = 5;

}  // namespace

void WriteSynOptions(uint8_t* options, uint16_t mss, uint8_t windowScale) {
  const std::array<uint8_t, kSynOptionsLength> bytes{
      kSegmentSize, 4, 0, 0, kPadding, kPadding, kSackPermitted, 2, kPadding, kWindowScale, 3, windowScale};
  std::memcpy(options, bytes.data(), bytes.size());
  *reinterpret_cast<wire::U16*>(options + 2) = mss;
}

void WriteSackOption(uint8_t* options, const Acknowledgement& ack) {
  options[0] = options[1] = kPadding;
  options[2] = kSack;
  options[3] = static_cast<uint8_t>(SackOptionLength(ack.blockCount) - 2);
  auto* edges = reinterpret_cast<wire::U32*>(options + 4);
  for (size_t i = 0; i < ack.blockCount; ++i) {
    edges[2 * i] = SequenceOf(ack.blocks[i].begin);
    edges[2 * i + 1] = SequenceOf(ack.blocks[i].end);
  }
}

void ReadSackOption(const uint8_t* options, size_t length, Acknowledgement& ack) {
  for (size_t at = 0; at + 1 < length && options[at] != kEnd;) {
    const size_t size = options[at] == kPadding ? 1 : options[at + 1];
    if (size == 0 || at + size > length) return;
    if (options[at] == kSack) {
      const auto* edges = reinterpret_cast<const wire::U32*>(options + at + 2);
      for (size_t i = 0; 10 + 8 * i <= size && ack.blockCount < Acknowledgement::kMostBlocks; ++i) {
        ack.blocks[ack.blockCount++] = {OffsetOf(edges[2 * i], ack.upTo),
                                        OffsetOf(edges[2 * i + 1], ack.upTo)};
      }
    }
    at += size;
  }
}

}  // namespace weft
