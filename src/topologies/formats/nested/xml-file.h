#pragma once

#include <pugixml.hpp>

#include <string>
#include <string_view>

#include "settings/error.h"

namespace weft {

/// An XML document within the limits of a topology file. Faults throw std::invalid_argument.
class XmlFile {
 public:
  XmlFile(std::string_view text, std::string source) : m_text(text), m_place{std::move(source), 1} {}

  /// Parses the text, and returns the root.
  pugi::xml_node Load();
  /// Moves Where() to the element, and returns its line.
  int Visit(pugi::xml_node element);
  const Place& Where() const { return m_place; }

 private:
  void MoveTo(size_t offset);

  std::string_view m_text;
  Place m_place;
  size_t m_offset = 0;
  pugi::xml_document m_document;
};

/// Whatever the prefix of its namespace.
bool HasTag(pugi::xml_node element, std::string_view name);

}  // namespace weft
