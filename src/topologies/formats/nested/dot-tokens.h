#pragma once

#include <string>
#include <string_view>

#include "settings/error.h"

namespace weft {

/// The words and signs of Graphviz's DOT language. Faults throw std::invalid_argument.
class DotTokens {
 public:
  enum class Kind { End, Sign, Word, Quoted, Html };

  struct Token {
    Kind kind = Kind::End;
    std::string text;

    bool IsId() const { return kind >= Kind::Word; }
    /// A sign, or a keyword in any case.
    bool Is(std::string_view word) const;
  };

  DotTokens(std::string_view text, std::string source) : m_rest(text), m_place{std::move(source), 1} {}

  /// Of the token that was last seen.
  const Place& Where() const { return m_place; }
  const Token& Peek();
  Token Take();
  bool TakeIf(std::string_view word);

 private:
  void Advance(size_t length);
  void SkipBlanks();
  Token Scan();
  void ScanQuoted(std::string& text);
  Token ScanHtml();

  std::string_view m_rest;
  Place m_place;
  Token m_next;
  bool m_scanned = false;
};

}  // namespace weft
