#pragma once

#include <algorithm>
#include <array>
#include <type_traits>
#include <utility>

#include "fabric/address.h"
#include "openflow/wire/protocol.h"

namespace weft::of {

/// Reads, writes or measures big-endian fields, so that one description of a layout does all three. Only
/// reading changes the variables. A read past the end of a block throws Refusal.
class WireIo {
 public:
  /// Measures.
  WireIo() = default;
  explicit WireIo(Octets& out) : m_out(&out) {}
  WireIo(const uint8_t* in, size_t size) : m_in(in), m_end(size) {}

  bool Reading() const { return m_in != nullptr; }
  size_t Position() const { return m_position; }
  /// While reading: the bytes left in the innermost block, and the next of them.
  size_t Left() const { return m_end - m_position; }
  const uint8_t* Next(size_t count) const {
    Require(count <= Left(), m_blame, "a part of the message is too short");
    return m_in + m_position;
  }

  template <class T>
  void Number(T& value, size_t bytes) {
    if (Reading()) {
      const uint8_t* in = Next(bytes);
      Wide number = 0;
      for (size_t i = 0; i < bytes; ++i) number = number << 8 | in[i];
      value = static_cast<T>(number);
    } else if (m_out != nullptr) {
      for (size_t i = bytes; i-- > 0;)
        m_out->push_back(static_cast<uint8_t>(static_cast<Wide>(value) >> 8 * i));
    }
    m_position += bytes;
  }

  template <class... Fields>
  void operator()(Fields&... fields) {
    (One(fields), ...);
  }

  void Pad(size_t count) {
    if (Reading()) Next(count);
    if (m_out != nullptr) m_out->resize(m_out->size() + count);
    m_position += count;
  }

  /// Pads what began at `start` to a multiple of eight bytes.
  void Align(size_t start) { Pad((start - m_position) % 8); }

  void Raw(Octets& bytes, size_t count) {
    if (Reading()) bytes.assign(Next(count), Next(count) + count);
    if (m_out != nullptr) m_out->insert(m_out->end(), bytes.begin(), bytes.end());
    m_position += bytes.size();
  }

  void Rest(Octets& bytes) { Raw(bytes, Left()); }

  /// Text that is padded with zeros to `width`.
  void Text(std::string& text, size_t width) {
    Octets bytes(text.begin(), text.end());
    bytes.resize(width);
    Raw(bytes, width);
    if (Reading()) text.assign(bytes.begin(), std::find(bytes.begin(), bytes.end(), 0));
  }

  /// A 16-bit length, and then what `body` lays out, which must fill it. The length counts from `start`,
  /// which may be ahead.
  template <class Body>
  void Block(size_t start, ErrorCode blame, Body body) {
    const size_t at = m_position;
    const size_t outerEnd = m_end;
    const ErrorCode outerBlame = std::exchange(m_blame, blame);
    uint16_t length = 0;
    One(length);
    if (Reading()) {
      Require(start + length >= m_position && start + length <= m_end, blame, "a length is out of bounds");
      m_end = start + length;
    }
    body();
    if (Reading()) Require(Left() == 0, blame, "a part of the message is too long");
    if (m_out != nullptr) {
      (*m_out)[at] = static_cast<uint8_t>((m_position - start) >> 8);
      (*m_out)[at + 1] = static_cast<uint8_t>(m_position - start);
    }
    m_end = outerEnd;
    m_blame = outerBlame;
  }

  /// Items up to the end of the block, each as Layout(WireIo&, Item&) has it.
  template <class Item>
  void List(std::vector<Item>& items) {
    if (!Reading()) {
      for (Item& item : items) Layout(*this, item);
    }
    while (Reading() && Left() > 0) Layout(*this, items.emplace_back());
  }

 private:
  template <class T>
  void One(T& value) {
    if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
      Number(value, sizeof value);
    } else {
      Layout(*this, value);
    }
  }
  template <class T, size_t Count>
  void One(std::array<T, Count>& values) {
    for (T& value : values) One(value);
  }
  void One(MacAddress& address) { Number(address.bits, 6); }

  const uint8_t* m_in = nullptr;
  Octets* m_out = nullptr;
  size_t m_position = 0;
  size_t m_end = 0;
  ErrorCode m_blame = ErrorCode::BadLength;
};

}  // namespace weft::of
