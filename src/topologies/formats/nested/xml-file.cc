#include "topologies/formats/nested/xml-file.h"

#include <fmt/format.h>

#include <algorithm>

#include "settings/text/words.h"
#include "topologies/formats/listed-graph.h"

namespace weft {
namespace {

constexpr size_t kNone = std::string_view::npos;

std::string_view WithoutPrefix(std::string_view name) { return name.substr(name.find(':') + 1); }

/// The position of the '>' that ends the tag.
size_t EndOfTag(std::string_view text, size_t at) {
  for (; at < text.size() && text[at] != '>'; ++at) {
    if (text[at] == '"' || text[at] == '\'') at = std::min(text.find(text[at], at + 1), text.size() - 1);
  }
  return at;
}

std::string_view NameOfTag(std::string_view tag) {
  const auto end = std::find_if(tag.begin(), tag.end(), [](char c) { return c <= ' ' || c == '/'; });
  return WithoutPrefix(tag.substr(0, static_cast<size_t>(end - tag.begin())));
}

/// The parser builds the whole tree before anything can be counted, so the limits are checked before it runs.
/// `at` is left at the fault.
void CheckLimits(std::string_view text, size_t& at) {
  constexpr uint64_t kMostElements = 10'000'000;
  uint64_t nodes = 0;
  uint64_t edges = 0;
  uint64_t elements = 0;
  int depth = 0;
  while ((at = text.find('<', at)) != kNone) {
    const std::string_view rest = text.substr(at + 1);
    if (StartsWith(rest, "!ENTITY"))
      throw std::invalid_argument("the file defines an XML entity, which Weft neither expands nor fetches");
    if (++elements > 2 * kMostElements)
      throw std::invalid_argument(fmt::format("the file is past the limit of {} elements", kMostElements));
    if (StartsWith(rest, "!--") || StartsWith(rest, "![CDATA[")) {
      at = text.find(rest[1] == '-' ? "-->" : "]]>", at);
    } else if (rest.empty() || rest[0] == '!' || rest[0] == '?' || rest[0] == '/') {
      depth = std::max(depth - (StartsWith(rest, "/") ? 1 : 0), 0);
      ++at;
    } else {
      const size_t end = EndOfTag(text, at);
      const std::string_view name = NameOfTag(text.substr(at + 1, end - at - 1));
      ListedGraph::Expect(nodes += name == "node" ? 1 : 0, edges += name == "edge" || name == "link" ? 1 : 0);
      if (text[end - 1] == '/') {
        ++elements;  // for the closing tag that it saves
      } else {
        ListedGraph::ExpectDepth(++depth);
      }
      at = end;
    }
  }
}

/// The text is UTF-8 by now, on the assumption that it was Unicode or Windows-1252.
void CheckEncoding(const pugi::xml_document& document, std::string_view text) {
  const std::string declared = Lower(document.first_child().attribute("encoding").value());
  if (declared.empty() || StartsWith(declared, "utf") ||
      IsOneOf(declared, {"us-ascii", "ascii", "iso-8859-1", "latin1", "latin-1", "windows-1252", "cp1252"}) ||
      std::all_of(text.begin(), text.end(), [](unsigned char c) { return c < 0x80; }))
    return;
  throw std::invalid_argument(
      fmt::format("Weft does not read the encoding {}; convert the file to UTF-8", Excerpt(declared)));
}

}  // namespace

bool HasTag(pugi::xml_node element, std::string_view name) { return WithoutPrefix(element.name()) == name; }

pugi::xml_node XmlFile::Load() {
  size_t at = 0;
  try {
    CheckLimits(m_text, at);
  } catch (const std::invalid_argument&) {
    MoveTo(at);
    throw;
  }
  const pugi::xml_parse_result result = m_document.load_buffer(
      m_text.data(), m_text.size(), pugi::parse_default | pugi::parse_declaration | pugi::parse_embed_pcdata,
      pugi::encoding_utf8);
  if (!result) {
    MoveTo(static_cast<size_t>(result.offset));
    throw std::invalid_argument("the XML is broken or cut short: " + Lower(result.description()));
  }
  CheckEncoding(m_document, m_text);
  return m_document.document_element();
}

void XmlFile::MoveTo(size_t offset) {
  offset = std::min(offset, m_text.size());
  if (offset < m_offset) {
    m_place.line -= LineAt(m_text.substr(offset), m_offset - offset) - 1;
  } else {
    m_place.line += LineAt(m_text.substr(m_offset), offset - m_offset) - 1;
  }
  m_offset = offset;
}

int XmlFile::Visit(pugi::xml_node element) {
  MoveTo(static_cast<size_t>(element.offset_debug()));
  return m_place.line;
}

}  // namespace weft
