#pragma once

#include <string>

#include "settings/value.h"

namespace weft {

/// A key, in quotes if it needs them.
std::string TomlKey(const std::string& key);
/// A value on one line, which reads back the same.
std::string TomlValue(const Value& value);
/// A whole document, with a heading for each table at its top.
std::string TomlDocument(const Value& document);

/// A value as a cell of a table or a label of a plot: text has no quotes, and a sweep's case has its label.
std::string LabelOf(const Value& value);

/// Whether it is a list such as [[traffic]] makes.
bool IsListOfTables(const Value& value);

}  // namespace weft
