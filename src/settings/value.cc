#include "settings/value.h"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>

#include "settings/text/file-look.h"
#include "settings/text/text-encoding.h"
#include "settings/text/words.h"

namespace weft {
namespace {

Value Convert(const toml::node& node, const std::string& source, bool numberLines) {
  Value value;
  value.place = {source, numberLines ? static_cast<int>(node.source().begin.line) : 0};
  if (const auto* table = node.as_table()) {
    for (const auto& [key, member] : *table) {
      value.items.push_back(Convert(member, source, numberLines));
      value.items.back().key = key.str();
    }
    std::stable_sort(value.items.begin(), value.items.end(),
                     [](const Value& a, const Value& b) { return a.place.line < b.place.line; });
  } else if (const auto* array = node.as_array()) {
    value.kind = Value::Kind::Array;
    for (const toml::node& item : *array) value.items.push_back(Convert(item, source, numberLines));
  } else if (const auto* text = node.as_string()) {
    value.kind = Value::Kind::Text;
    value.text = text->get();
  } else if (const auto* integer = node.as_integer()) {
    value.kind = Value::Kind::Integer;
    value.integer = integer->get();
    value.text = fmt::to_string(value.integer);
  } else if (const auto* real = node.as_floating_point()) {
    value.kind = Value::Kind::Real;
    value.real = real->get();
    value.text = fmt::to_string(value.real);
  } else if (const auto* boolean = node.as_boolean()) {
    value.kind = Value::Kind::Boolean;
    value.text = boolean->get() ? "true" : "false";
  } else {
    throw InputError(value.place, "no setting takes a date or a time of day; write a time like \"10ms\"");
  }
  return value;
}

/// The parser recurses once for each part of a dotted key, and sets no limit of its own.
void RefuseDeepKeys(std::string_view text, const std::string& source) {
  constexpr int kMostParts = 200;
  int line = 1;
  int dots = 0;
  for (const char c : text) {
    if (c == '\n') ++line;
    if (c == '\n' || c == '=' || c == ',') dots = 0;
    if (c == '.' && ++dots > kMostParts) throw InputError({source, line}, "a key has too many parts");
  }
}

/// Advice for the slips that TOML's own message does not explain.
std::string_view Advice(std::string_view text, size_t lineNumber) {
  for (; lineNumber > 1; --lineNumber) text.remove_prefix(std::min(text.find('\n') + 1, text.size()));
  const std::string_view line = text.substr(0, std::min(text.find('\n'), text.find('#')));
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (has("\u201c") || has("\u201d") || has("\u2018") || has("\u2019")) return "; use straight quotes (\")";
  if (has("\u00a0")) return "; the line has a no-break space";
  if (has("=") && !has("\"") && !has("'")) return "; names and quantities need quotes, as in \"10Gbps\"";
  return "";
}

Value ParseArgument(const std::string& text, const Place& place) {
  RefuseDeepKeys(text, place.source);
  Value value;
  try {
    const toml::table table = toml::parse("v = " + text);
    const toml::node& node = *table.get("v");
    const bool structured = text[0] == '"' || text[0] == '\'' || text[0] == '[' || text[0] == '{';
    if (structured) return Convert(node, place.source, false);
    if ((node.is_number() || node.is_boolean()) && text.find_first_of("#\n") == std::string::npos) {
      value = Convert(node, place.source, false);
      value.text = text;
      value.unquoted = true;
      return value;
    }
  } catch (const toml::parse_error& error) {
    if (text[0] == '[' || text[0] == '{') {
      throw InputError(place, fmt::format("{}; names in a list need quotes", error.description()));
    }
  }
  value.kind = Value::Kind::Text;
  value.text = DecodeText(text, place.source);
  value.place = place;
  return value;
}

std::vector<std::string> SplitKey(std::string_view key, const Place& place) {
  std::vector<std::string> parts(1);
  bool quoted = false;
  for (const char c : key) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == '.' && !quoted) {
      parts.emplace_back();
    } else if (c != ' ' || quoted) {
      parts.back() += c;
    }
  }
  if (std::count(parts.begin(), parts.end(), "") > 0) throw InputError(place, "the key has an empty part");
  return parts;
}

bool IsNumber(const std::string& part) { return part.find_first_not_of("0123456789") == std::string::npos; }

/// The position of `part` among the items of `parent`; one past the end if it is new.
size_t Locate(const Value& parent, const std::string& part, const Place& place) {
  if (parent.kind == Value::Kind::Table) {
    const Value* member = parent.Find(part);
    return member != nullptr ? static_cast<size_t>(member - parent.items.data()) : parent.items.size();
  }
  if (parent.kind != Value::Kind::Array) {
    throw InputError(place, fmt::format("{} is a single value and has no {}", parent.key, Quoted(part)));
  }
  size_t number = 0;
  if (IsNumber(part)) std::from_chars(part.data(), part.data() + part.size(), number);
  if (number < 1 || number > parent.items.size() + 1) {
    throw InputError(place, fmt::format("{0} is a list of {1}, counted from 1 as in {0}.1; found {2}",
                                        parent.key, parent.items.size(), Quoted(part)));
  }
  return number - 1;
}

void MarkApplied(Value& value, const std::string& source) {
  value.appliedTo = source;
  for (Value& item : value.items) MarkApplied(item, source);
}

}  // namespace

const Value* Value::Find(std::string_view name) const {
  const auto found = std::find_if(items.begin(), items.end(), [&](const Value& v) { return v.key == name; });
  return found == items.end() ? nullptr : &*found;
}

void Value::Expect(Kind expected, std::string_view what) const {
  if (kind == expected) return;
  std::string found = kind == Kind::Text ? Quoted(text) : text;
  if (kind == Kind::Table) found = "a table";
  if (kind == Kind::Array) found = "a list";
  throw std::invalid_argument(fmt::format("expected {}, found {}", what, found));
}

Value ParseToml(std::string_view text, const std::string& source) {
  RefuseDeepKeys(text, source);
  try {
    return Convert(toml::parse(text), source, true);
  } catch (const toml::parse_error& error) {
    const size_t line = error.source().begin.line;
    // A text that has the one table that every scenario needs is a scenario, whatever else is wrong with it.
    const bool foreign = std::count(text.begin(), text.end(), '\n') > 1 && !StartsWith(text, "topology") &&
                         text.find("[topology") == std::string_view::npos &&
                         text.find("\ntopology") == std::string_view::npos;
    const std::string look = foreign ? WhatItLooksLike(text, FileRole::Scenario) : "";
    throw InputError({source, static_cast<int>(line)},
                     fmt::format("{}{}", error.description(), look.empty() ? Advice(text, line) : look));
  }
}

void Assign(Value& document, const std::string& assignment) {
  const Place place{"--set " + assignment};
  const size_t equals = assignment.find('=');
  if (equals == std::string::npos) throw InputError(place, "expected KEY=VALUE, as in topology.k=8");
  RefuseDeepKeys(assignment, place.source);
  const std::vector<std::string> parts = SplitKey(std::string_view(assignment).substr(0, equals), place);
  const std::string text =
      assignment.substr(std::min(assignment.find_first_not_of(' ', equals + 1), assignment.size()));
  Value* parent = &document;
  for (size_t i = 0; i < parts.size(); ++i) {
    const size_t position = Locate(*parent, parts[i], place);
    const bool last = i + 1 == parts.size();
    if (position == parent->items.size()) {
      if (text.empty())
        throw InputError(place, "an empty value removes a key, but the scenario has no such key");
      Value& added = parent->items.emplace_back();
      added.kind = !last && IsNumber(parts[i + 1]) ? Value::Kind::Array : Value::Kind::Table;
      added.place = place;
    }
    if (last && text.empty()) {
      parent->items.erase(parent->items.begin() + static_cast<ptrdiff_t>(position));
      return;
    }
    parent = &parent->items[position];
    if (last) {
      *parent = ParseArgument(text, place);
      MarkApplied(*parent, document.place.source);
    }
    parent->key = parts[i];
  }
}

}  // namespace weft
