#pragma once

// The tables of a document, read into settings that have Declare and an `origin`, and described.

#include <fmt/format.h>

#include <algorithm>

#include "settings/section.h"

namespace weft {

/// The member `key` of `parent`, or an empty table that stands where the parent does.
inline const Value& Member(const Value& parent, const std::string& key, Value& empty) {
  empty.place = parent.place;
  const Value* member = parent.Find(key);
  return member != nullptr ? *member : empty;
}

template <class Settings>
void ReadTable(const Value& document, const std::string& key, Settings& settings, Warnings& warnings) {
  Value empty;
  settings.origin = SectionOf(settings).Read(Member(document, key, empty), warnings);
}

template <class Settings>
void ReadBlocks(const Value& document, const std::string& key, std::vector<Settings>& blocks,
                Warnings& warnings) {
  const Value* list = document.Find(key);
  if (list == nullptr) return;
  const auto isTable = [](const Value& item) { return item.kind == Value::Kind::Table; };
  if (list->kind != Value::Kind::Array || !std::all_of(list->items.begin(), list->items.end(), isTable)) {
    throw InputError(list->place,
                     fmt::format("{0} is a list: write [[{0}]] in a file, or {0}.1.KEY after --set", key));
  }
  for (const Value& item : list->items) {
    Settings& block = blocks.emplace_back();
    block.origin = SectionOf(block).Read(item, warnings);
  }
}

/// A part of the reference page.
template <class Settings>
std::string Describe(std::string_view heading, std::string_view introduction) {
  Settings settings;
  return fmt::format("\n{}\n\n{}{}{}", heading, introduction, introduction.empty() ? "" : "\n\n",
                     SectionOf(settings).Describe());
}

}  // namespace weft
