#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "settings/units.h"
#include "settings/value.h"

namespace weft {

/// How a type is written in a scenario. Specialise it to give settings a new type:
///
///     static constexpr std::string_view kName;   // for the reference page
///     static T Read(const Value&);               // throws std::invalid_argument with the cause
///     static std::string Write(const T&);        // TOML that reads back the same
///
/// The schema for editors accepts any value for a type that it does not know.
template <class T>
struct Codec;

#define WEFT_DECLARE_CODEC(Type, name)              \
  template <>                                       \
  struct Codec<Type> {                              \
    static constexpr std::string_view kName = name; \
    static Type Read(const Value& value);           \
    static std::string Write(const Type& value);    \
  }

WEFT_DECLARE_CODEC(bool, "true or false");
WEFT_DECLARE_CODEC(uint64_t, "whole number");
WEFT_DECLARE_CODEC(double, "number");
WEFT_DECLARE_CODEC(std::string, "text");
WEFT_DECLARE_CODEC(Duration, "time");
WEFT_DECLARE_CODEC(Rate, "rate");
WEFT_DECLARE_CODEC(Bytes, "size");
WEFT_DECLARE_CODEC(QueueSize, "frames or bytes");

template <class T>
struct Codec<std::vector<T>> {
  static constexpr std::string_view kName = "list";
  using ListedType = T;

  static std::vector<T> Read(const Value& value) {
    value.Expect(Value::Kind::Array, "a list in [ ]");
    std::vector<T> items;
    for (const Value& item : value.items) {
      try {
        items.push_back(Codec<T>::Read(item));
      } catch (const std::invalid_argument& cause) {
        throw InputError(item.place, value.key + ": " + cause.what());
      }
    }
    return items;
  }

  static std::string Write(const std::vector<T>& items) {
    constexpr size_t kLongestLine = 80;
    std::string line;
    std::string column;
    for (const T& item : items) {
      const std::string text = Codec<T>::Write(item);
      line += (line.empty() ? "" : ", ") + text;
      column += "  " + text + ",\n";
    }
    return line.size() <= kLongestLine ? "[" + line + "]" : "[\n" + column + "]";
  }
};

}  // namespace weft
