#include "topologies/formats/nested/dot-tokens.h"

#include <algorithm>

#include "settings/text/words.h"

namespace weft {
namespace {

bool IsOfDotWord(char c) {
  return IsDigit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '.' ||
         static_cast<unsigned char>(c) >= 0x80;
}

}  // namespace

bool DotTokens::Token::Is(std::string_view word) const {
  return (kind == Kind::Sign || kind == Kind::Word) && SameWord(text, word);
}

const DotTokens::Token& DotTokens::Peek() {
  if (!m_scanned) m_next = Scan();
  m_scanned = true;
  return m_next;
}

DotTokens::Token DotTokens::Take() {
  Peek();
  m_scanned = false;
  return std::move(m_next);
}

bool DotTokens::TakeIf(std::string_view word) {
  if (!Peek().Is(word)) return false;
  Take();
  return true;
}

void DotTokens::Advance(size_t length) {
  length = std::min(length, m_rest.size());
  // The end of the last line begins no new one.
  m_place.line += LineAt(m_rest, length == m_rest.size() && length > 0 ? length - 1 : length) - 1;
  m_rest.remove_prefix(length);
}

void DotTokens::SkipBlanks() {
  while (!m_rest.empty()) {
    if (m_rest[0] == ' ' || m_rest[0] == '\t' || m_rest[0] == '\n') {
      Advance(1);
    } else if (StartsWith(m_rest, "\u00a0")) {
      Advance(2);
    } else if (m_rest[0] == '#' || StartsWith(m_rest, "//")) {
      Advance(m_rest.find('\n'));
    } else if (StartsWith(m_rest, "/*")) {
      const size_t end = m_rest.find("*/", 2);
      if (end == std::string_view::npos) throw std::invalid_argument("a comment is not closed");
      Advance(end + 2);
    } else {
      return;
    }
  }
}

DotTokens::Token DotTokens::Scan() {
  SkipBlanks();
  if (m_rest.empty()) return {};
  if (m_rest[0] == '<') return ScanHtml();
  if (m_rest[0] == '"') {
    Token token{Kind::Quoted, ""};
    for (ScanQuoted(token.text);
         StartsWith(m_rest.substr(std::min(m_rest.find_first_not_of(" \t\n"), m_rest.size())), "+");) {
      Advance(m_rest.find('+') + 1);
      SkipBlanks();
      if (!StartsWith(m_rest, "\"")) throw std::invalid_argument("a + must join two quoted strings");
      ScanQuoted(token.text);
    }
    return token;
  }
  const bool negative = m_rest[0] == '-' && m_rest.size() > 1 && (IsDigit(m_rest[1]) || m_rest[1] == '.');
  const bool word = negative || IsOfDotWord(m_rest[0]);
  size_t length = StartsWith(m_rest, "--") || StartsWith(m_rest, "->") ? 2 : 1;
  while (word && length < m_rest.size() && IsOfDotWord(m_rest[length]) &&
         m_rest.substr(length, 2) != "\u00a0")
    ++length;
  Token token{word ? Kind::Word : Kind::Sign, std::string(m_rest.substr(0, length))};
  Advance(length);
  return token;
}

/// A doubled backslash is one, as it is drawn.
void DotTokens::ScanQuoted(std::string& text) {
  size_t at = 1;
  for (; at < m_rest.size() && m_rest[at] != '"'; ++at) {
    const char next = m_rest[at] == '\\' && at + 1 < m_rest.size() ? m_rest[at + 1] : '\0';
    if (next == '"' || next == '\\' || next == '\n') ++at;
    if (next != '\n') text += m_rest[at];
  }
  if (at == m_rest.size()) throw std::invalid_argument("a quote is not closed");
  Advance(at + 1);
}

DotTokens::Token DotTokens::ScanHtml() {
  size_t depth = 0;
  for (size_t at = 0; at < m_rest.size(); ++at) {
    if (m_rest[at] == '<') ++depth;
    if (m_rest[at] != '>' || --depth > 0) continue;
    Token token{Kind::Html, std::string(m_rest.substr(1, at - 1))};
    Advance(at + 1);
    return token;
  }
  throw std::invalid_argument("a < is not closed");
}

}  // namespace weft
