#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "settings/error.h"

namespace weft {

/// A TOML value that remembers where it was written.
struct Value {
  enum class Kind { Table, Array, Text, Integer, Real, Boolean };

  Kind kind = Kind::Table;
  std::string key;   ///< its name, if it is in a table
  std::string text;  ///< the contents of Text; the spelling of any other scalar
  int64_t integer = 0;
  double real = 0;
  std::vector<Value> items;  ///< of a table or an array, in the order written
  Place place;
  bool unquoted = false;  ///< from the command line, where 7 may mean the name "7"
  std::string appliedTo;  ///< from the command line: the source of the document that it changed

  /// The member of a table, or null.
  const Value* Find(std::string_view name) const;
  /// Throws std::invalid_argument, "expected <what>, found ...", unless this is of the kind.
  void Expect(Kind expected, std::string_view what) const;
};

/// Throws InputError, naming `source` and the line.
Value ParseToml(std::string_view text, const std::string& source);

/// Applies "dotted.key=value" to a document. Arrays count from 1, and the number after the last adds an
/// element. Text needs no quotes. An empty value removes the key. Throws InputError.
void Assign(Value& document, const std::string& assignment);

}  // namespace weft
