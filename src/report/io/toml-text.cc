#include "report/io/toml-text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

namespace weft {
namespace {

std::string Assignment(const Value& member) { return TomlKey(member.key) + " = " + TomlValue(member); }

std::string Block(const std::string& heading, const Value& table) {
  std::string text = "\n" + heading + "\n";
  for (const Value& member : table.items) text += Assignment(member) + "\n";
  return text;
}

}  // namespace

std::string TomlKey(const std::string& key) {
  const auto bare = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
  return !key.empty() && std::all_of(key.begin(), key.end(), bare) ? key : Quoted(key);
}

std::string TomlValue(const Value& value) {
  const bool table = value.kind == Value::Kind::Table;
  if (!table && value.kind != Value::Kind::Array)
    return value.kind == Value::Kind::Text ? Quoted(value.text) : value.text;
  std::vector<std::string> items;
  for (const Value& item : value.items) {
    // The parser sorts the keys of a line, and the kind says the most.
    items.insert(item.key == "kind" ? items.begin() : items.end(),
                 table ? Assignment(item) : TomlValue(item));
  }
  return fmt::format("{}{}{}", table ? '{' : '[', fmt::join(items, ", "), table ? '}' : ']');
}

std::string TomlDocument(const Value& document) {
  std::string top;
  std::string blocks;
  for (const Value& member : document.items) {
    if (member.kind == Value::Kind::Table) {
      blocks += Block("[" + TomlKey(member.key) + "]", member);
    } else if (IsListOfTables(member)) {
      for (const Value& item : member.items) blocks += Block("[[" + TomlKey(member.key) + "]]", item);
    } else {
      top += Assignment(member) + "\n";
    }
  }
  return top.empty() && !blocks.empty() ? blocks.substr(1) : top + blocks;
}

std::string LabelOf(const Value& value) {
  if (const Value* label = value.Find("label")) return LabelOf(*label);
  return value.kind == Value::Kind::Text ? value.text : TomlValue(value);
}

bool IsListOfTables(const Value& value) {
  return value.kind == Value::Kind::Array && !value.items.empty() &&
         std::all_of(value.items.begin(), value.items.end(),
                     [](const Value& item) { return item.kind == Value::Kind::Table; });
}

}  // namespace weft
