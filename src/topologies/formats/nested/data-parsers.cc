// The parsers of nlohmann-json and LibYAML fill a DataTree. Their own trees have no lines and no limits.

#include <boost/algorithm/string/replace.hpp>
#include <nlohmann/json.hpp>
#include <yaml.h>

#include <map>
#include <memory>

#include "settings/text/words.h"
#include "topologies/formats/nested/data-tree.h"

namespace weft {
namespace {

/// Counts the lines that the parser has entered.
struct LineCountingIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char* at;
  int* line;
  bool afterLineEnd = false;

  reference operator*() const { return *at; }
  // The parser reads one character past a number, so a line end counts only with what follows it.
  LineCountingIterator& operator++() {
    if (afterLineEnd) ++*line;
    afterLineEnd = *at++ == '\n';
    return *this;
  }
  bool operator==(const LineCountingIterator& other) const { return at == other.at; }
  bool operator!=(const LineCountingIterator& other) const { return at != other.at; }
};

/// Python writes NaN for a number that is missing, and Infinity, which JSON does not have.
std::string WithoutPythonWords(std::string_view text) {
  std::string out;
  bool quoted = false;
  for (size_t at = 0; at < text.size();) {
    const std::string_view rest = text.substr(at);
    size_t length = quoted && rest[0] == '\\' ? 2 : 1;
    if (!quoted && StartsWith(rest, "NaN")) {
      length = 3;
      out += "null";
    } else if (!quoted && (StartsWith(rest, "Infinity") || StartsWith(rest, "-Infinity"))) {
      length = rest.find('y') + 1;
      out += Quoted(rest.substr(0, length));
    } else {
      quoted ^= rest[0] == '"';
      out += rest.substr(0, length);
    }
    at += length;
  }
  return out;
}

class JsonEvents final : public nlohmann::json::json_sax_t {
 public:
  JsonEvents(DataTree& tree, const Place& place) : m_tree(tree), m_place(place) {}

  bool null() override { return Add(DataTree::Kind::Null, ""); }
  bool boolean(bool value) override { return Add(DataTree::Kind::Text, value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override {
    return Add(DataTree::Kind::Text, std::to_string(value));
  }
  bool number_unsigned(number_unsigned_t value) override {
    return Add(DataTree::Kind::Text, std::to_string(value));
  }
  bool number_float(number_float_t /*value*/, const string_t& text) override {
    return Add(DataTree::Kind::Text, text);
  }
  bool string(string_t& text) override { return Add(DataTree::Kind::Text, text); }
  bool binary(binary_t& /*bytes*/) override { return null(); }
  bool start_object(size_t /*size*/) override { return Add(DataTree::Kind::Map, ""); }
  bool start_array(size_t /*size*/) override { return Add(DataTree::Kind::List, ""); }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    m_tree.Close();
    return true;
  }
  bool key(string_t& text) override {
    m_tree.AddKey(text);
    return true;
  }
  bool parse_error(size_t /*position*/, const std::string& token,
                   const nlohmann::json::exception& /*error*/) override {
    constexpr size_t kShown = 30;
    size_t begin = token.size() - std::min(token.size(), kShown);
    while (begin < token.size() && (token[begin] & 0xc0) == 0x80) ++begin;  // not within a character
    throw std::invalid_argument("the JSON is broken or cut short, at " + Excerpt(token.substr(begin)));
  }

 private:
  bool Add(DataTree::Kind kind, std::string_view text) {
    m_tree.Add(kind, text, m_place.line);
    return true;
  }

  DataTree& m_tree;
  const Place& m_place;
};

std::string_view YamlText(const yaml_char_t* text, size_t length) {
  return {reinterpret_cast<const char*>(text), length};
}

class YamlEvents {
 public:
  explicit YamlEvents(DataTree& tree) : m_tree(tree) {}

  void Take(const yaml_event_t& event, int line) {
    switch (event.type) {
      case YAML_DOCUMENT_START_EVENT:
        ++m_documents;
        return;
      case YAML_SCALAR_EVENT:
        return TakeScalar(event, line);
      case YAML_SEQUENCE_START_EVENT:
        return Add(DataTree::Kind::List, "", event.data.sequence_start.anchor, line);
      case YAML_MAPPING_START_EVENT:
        return Add(DataTree::Kind::Map, "", event.data.mapping_start.anchor, line);
      case YAML_SEQUENCE_END_EVENT:
      case YAML_MAPPING_END_EVENT:
        return m_tree.Close();
      case YAML_ALIAS_EVENT:
        return TakeAlias(reinterpret_cast<const char*>(event.data.alias.anchor), line);
      default:
        return;
    }
  }

 private:
  void TakeScalar(const yaml_event_t& event, int line) {
    const std::string_view text = YamlText(event.data.scalar.value, event.data.scalar.length);
    if (m_tree.AwaitsKey()) return m_tree.AddKey(text);
    const bool null = event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE && IsOneOf(text, {"", "~", "null"});
    if (null && m_documents > 1) return;  // after a last "---"
    Add(null ? DataTree::Kind::Null : DataTree::Kind::Text, null ? "" : text, event.data.scalar.anchor, line);
  }

  void TakeAlias(const std::string& name, int line) {
    const auto found = m_anchors.find(name);
    if (found == m_anchors.end()) throw std::invalid_argument("no value has the anchor " + Excerpt(name));
    m_tree.AddAlias(found->second, line);
  }

  void Add(DataTree::Kind kind, std::string_view text, const yaml_char_t* anchor, int line) {
    if (m_documents > 1) throw std::invalid_argument("the file has more than one YAML document; keep one");
    const uint32_t index = m_tree.Add(kind, text, line);
    if (anchor != nullptr) m_anchors[reinterpret_cast<const char*>(anchor)] = index;
  }

  DataTree& m_tree;
  std::map<std::string, uint32_t> m_anchors;
  int m_documents = 0;
};

}  // namespace

DataTree DataTree::FromJson(std::string_view text, const std::string& source) {
  DataTree tree;
  const bool python =
      text.find("NaN") != std::string_view::npos || text.find("Infinity") != std::string_view::npos;
  const std::string mended = python ? WithoutPythonWords(text) : "";
  if (python) text = mended;
  Place place{source, 1};
  JsonEvents events(tree, place);
  Blaming(place, [&] {
    nlohmann::json::sax_parse(LineCountingIterator{text.data(), &place.line},
                              LineCountingIterator{text.data() + text.size(), &place.line}, &events,
                              nlohmann::json::input_format_t::json, /*strict=*/true,
                              /*ignore_comments=*/true);
  });
  return tree;
}

DataTree DataTree::FromYaml(std::string_view text, const std::string& source) {
  // Text from a web page has no-break spaces here and there, which YAML would take for letters.
  const std::string plain = boost::replace_all_copy(std::string(text), "\u00a0", " ");
  yaml_parser_t parser;
  if (yaml_parser_initialize(&parser) == 0) throw std::bad_alloc();
  const std::unique_ptr<yaml_parser_t, void (*)(yaml_parser_t*)> parserOwner(&parser, yaml_parser_delete);
  yaml_parser_set_input_string(&parser, reinterpret_cast<const unsigned char*>(plain.data()), plain.size());
  DataTree tree;
  YamlEvents events(tree);
  for (;;) {
    yaml_event_t event;
    if (yaml_parser_parse(&parser, &event) == 0) {
      if (parser.error == YAML_MEMORY_ERROR) throw std::bad_alloc();
      const int line = parser.error == YAML_READER_ERROR ? LineAt(plain, parser.problem_offset)
                                                         : static_cast<int>(parser.problem_mark.line) + 1;
      throw InputError({source, line}, std::string("the YAML is broken or cut short: ") + parser.problem);
    }
    const std::unique_ptr<yaml_event_t, void (*)(yaml_event_t*)> eventOwner(&event, yaml_event_delete);
    if (event.type == YAML_STREAM_END_EVENT) return tree;
    const Place place{source, static_cast<int>(event.start_mark.line) + 1};
    Blaming(place, [&] { events.Take(event, place.line); });
  }
}

}  // namespace weft
