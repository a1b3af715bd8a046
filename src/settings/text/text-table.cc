#include "settings/text/text-table.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "settings/text/table-header.h"
#include "settings/text/words.h"

namespace weft {
namespace {

constexpr size_t kNone = std::string_view::npos;

bool IsComment(std::string_view line) {
  return !line.empty() && (line[0] == '#' || line[0] == '%' || StartsWith(line, "//") ||
                           StartsWith(line, "```") || StartsWith(line, "\"# "));
}

/// A cell such as "#DIV/0!" begins no comment, or its row would be lost in silence.
void RefuseSpreadsheetError(std::string_view comment) {
  const std::string_view cell = comment.substr(0, comment.find_first_of(" \t,;"));
  if (IsOneOf(cell, {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}))
    throw std::invalid_argument(Excerpt(cell) +
                                " is a spreadsheet's error value; correct the cell, or remove the row");
}

/// A row of units, such as "%,kB", whose first looks like the mark of a comment.
bool BeginsWithPercent(std::string_view line) {
  return line.size() > 2 && line[0] == '%' && !UnitSpelt(Trim(line.substr(2, 30))).empty();
}

/// Excel's way to name the separator.
bool IsSeparatorLine(std::string_view line) {
  return line.size() == 5 && SameWord(line.substr(0, 4), "sep=");
}

bool IsSkipped(std::string_view trimmed) {
  return trimmed.empty() || (!IsDigit(trimmed[0]) && (IsComment(trimmed) || IsSeparatorLine(trimmed) ||
                                                      trimmed.find_first_not_of(" \t,;") == kNone));
}

/// The length of the space, tab or no-break space at `at`, or 0.
size_t BlankAt(std::string_view text, size_t at) {
  if (text[at] == ' ' || text[at] == '\t') return 1;
  return text[at] == '\xc2' && text.substr(at, 2) == "\u00a0" ? 2 : 0;
}

/// A '#' after a space begins a comment. Within a cell, as in "Site #2", it needs a space after it too.
bool CommentAt(std::string_view text, size_t at, bool withinCell = false) {
  return text[at] == '#' && at > 0 && BlankAt(text, at - 1) > 0 &&
         (!withinCell || at + 1 == text.size() || text[at + 1] == '\n' || BlankAt(text, at + 1) > 0);
}

/// The digits and marks with which a cell begins.
std::string_view NumberIn(std::string_view cell) {
  size_t length = 0;
  while (length < cell.size() && (IsDigit(cell[length]) || cell[length] == '.' || cell[length] == ','))
    ++length;
  return cell.substr(0, length);
}

/// Whether `digits` is like 12,345 or 1,234,567.
bool IsGrouped(std::string_view digits, char mark) {
  const size_t first = digits.find(mark);
  if (first == 0 || first > 3 || digits[0] == '0' || (digits.size() - first) % 4 != 0) return false;
  for (size_t i = 0; i < digits.size(); ++i) {
    if ((digits.size() - i) % 4 == 0 ? digits[i] != mark : !IsDigit(digits[i])) return false;
  }
  return true;
}

/// The length of the space with which `rest` begins, if just three digits follow it, as in "12 345". Or 0.
size_t SpaceOfThousands(std::string_view rest) {
  for (const std::string_view space : {" ", "\u00a0", "\u202f"}) {
    if (!StartsWith(rest, space)) continue;
    rest.remove_prefix(space.size());
    return std::min(rest.find_first_not_of("0123456789"), rest.size()) == 3 ? space.size() : 0;
  }
  return 0;
}

char OtherMark(char mark) { return mark == '.' ? ',' : '.'; }

/// The decimal mark that a number implies; '?' for one like 1,234; 0 if it has no marks or makes no sense.
char MarkOf(std::string_view number) {
  const size_t last = number.find_last_of(".,");
  if (last == kNone) return 0;
  const char mark = number[last];
  const bool alone = number.find_first_of(".,") == last;
  if (IsGrouped(number, mark)) return alone ? '?' : OtherMark(mark);
  return alone || IsGrouped(number.substr(0, last), OtherMark(mark)) ? mark : '\0';
}

/// The line with what is quoted or in braces blotted out, and with no comment.
std::string Outline(std::string_view line) {
  std::string outline;
  bool quoted = false;
  for (size_t i = 0; i < line.size(); ++i) {
    if (!quoted && CommentAt(line, i, true)) break;
    if (!quoted && line[i] == '{') return outline + 'x';
    if (line[i] == '"') quoted = !quoted;
    outline += quoted ? 'x' : line[i];
  }
  return outline;
}

/// The separator that one line suggests, or 0.
char SeparatorOf(std::string_view line) {
  const std::string outline = Outline(line);
  const std::string_view text = Trim(outline);
  const auto count = [&](char c) { return std::count(text.begin(), text.end(), c); };
  if (count('\t') > 0 && text.find(",\t") == kNone && text.find(";\t") == kNone) return '\t';
  // Beside semicolons, commas are decimal or within names, unless they are many more.
  if (count(';') > 0 && count(',') <= count(';') + 2) return ';';
  if (count(' ') == 0 && text.find("\u00a0") == kNone) return count(',') > 0 ? ',' : '\0';
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view word = TakeUntil(rest, ' ');
    const size_t comma = word.rfind(',');
    if (comma == kNone) continue;
    const std::string_view number = NumberIn(word);
    if (comma == 0 || comma + 1 >= number.size() || MarkOf(number) == 0) return ',';
  }
  return ' ';
}

/// By a vote of the first lines. Titles and notes are outvoted by rows of numbers, and lose a tie.
char FindSeparator(std::string_view text) {
  constexpr int kVoters = 100;
  constexpr size_t kLongestRead = 2000;
  std::array<int, 128> votes{};
  char best = ' ';
  for (int voters = 0; voters < kVoters && !text.empty();) {
    const std::string_view whole = TakeUntil(text, '\n');
    const std::string_view line = Trim(whole).substr(0, kLongestRead);
    if (IsSeparatorLine(whole) && IsOneOf(whole.substr(4), {",", ";", "\t", "|"})) return whole[4];
    if (IsSkipped(line)) continue;
    ++voters;
    const char vote = SeparatorOf(line);
    if (vote == 0) continue;
    votes[vote] += IsDigit(line[0]) ? 10 : 1;
    if (votes[vote] >= votes[best]) best = vote;
  }
  return best;
}

void Add(TextTable::Row& row, std::string_view cell) {
  if (row.size() == TextTable::kMostCells)
    throw std::invalid_argument(fmt::format("the row is past the limit of {} cells", TextTable::kMostCells));
  row.push_back(cell);
}

}  // namespace

TextTable::TextTable(std::string_view text, std::string source)
    : m_text(text), m_place{std::move(source)}, m_separator(FindSeparator(text)) {}

void TextTable::Rewind() {
  m_position = 0;
  m_linesRead = 0;
  m_rowsRead = 0;
  m_place.line = 0;
  m_cells.clear();
}

bool TextTable::Next() {
  if (!NextAsWritten()) return false;
  if (m_rowsRead++ <= kMostTitles) CompleteHeader();
  return true;
}

bool TextTable::NextAsWritten() {
  const int lastRow = m_place.line;
  m_comment = m_earlierComment = {};
  while (m_position < m_text.size()) {
    const size_t begin = m_position;
    m_line = m_text.substr(begin, m_text.find('\n', begin) - begin);
    m_position += m_line.size() + 1;
    ++m_linesRead;
    const std::string_view trimmed = Trim(m_line);
    if (IsSkipped(trimmed)) {
      if (StartsWith(trimmed, "#")) {
        m_place.line = m_linesRead;
        RefuseSpreadsheetError(trimmed);
        m_place.line = lastRow;
        m_earlierComment = std::exchange(m_comment, {trimmed.substr(1), m_linesRead});
      }
      if (BeginsWithPercent(trimmed)) m_earlierComment = std::exchange(m_comment, {trimmed, m_linesRead});
      continue;
    }
    m_place.line = m_linesRead;
    Split(begin);
    if (!m_cells.empty()) return true;
  }
  m_cells.clear();
  return false;
}

bool TextTable::BackToComment() {
  if (m_comment.line == 0) return false;
  const bool unitsBelow = !UnitsBelow(CellsOf(m_earlierComment), CellsOf(m_comment), IsSpaced()).empty();
  const TableNote comment = unitsBelow ? m_earlierComment : m_comment;
  m_comment = m_earlierComment = {};
  MoveTo(comment);
  CompleteHeader();
  return true;
}

void TextTable::MoveTo(const TableNote& comment) {
  m_line = comment.text;
  m_place.line = m_linesRead = comment.line;
  const auto begin = static_cast<size_t>(m_line.data() - m_text.data());
  m_position = std::min(m_text.find('\n', begin), m_text.size()) + 1;
  Split(begin);
}

/// None if there is no such comment, or if it cannot be a row.
std::vector<std::string> TextTable::CellsOf(const TableNote& comment) const {
  if (comment.line == 0) return {};
  TextTable other = *this;
  try {
    other.MoveTo(comment);
  } catch (const std::invalid_argument&) {
    return {};
  }
  return HeaderCells(other.m_cells, IsSpaced());
}

void TextTable::CompleteHeader() {
  std::vector<std::string> header = HeaderCells(m_cells, IsSpaced());
  if (!NamesMeasures(header)) return;
  TakeUnitsBelow(header);
  AddStatedUnits(header, Notes());
  m_cells.clear();
  for (std::string& cell : header) m_cells.push_back(m_unquoted.emplace_back(std::move(cell)));
}

void TextTable::TakeUnitsBelow(std::vector<std::string>& header) {
  TextTable below = *this;
  try {
    below.NextAsWritten();
  } catch (const std::invalid_argument&) {
    return;  // The fault is reported when this table reaches its line.
  }
  AddUnits(header, UnitsBelow(header, CellsOf(below.m_comment), IsSpaced()));
  const std::vector<std::string> units = UnitsBelow(header, HeaderCells(below.m_cells, false), IsSpaced());
  if (units.empty()) {
    if (IsSpaced()) JoinLongNames(header, below.m_cells.size());
    return;
  }
  AddUnits(header, units);
  m_position = below.m_position;
  m_linesRead = below.m_linesRead;
}

std::vector<TableNote> TextTable::Titles() const {
  std::vector<TableNote> titles;
  std::string_view rest = m_text;
  for (int line = 1; line < m_place.line && titles.size() <= 2 * size_t{kMostTitles}; ++line) {
    const std::string_view text = Trim(TakeUntil(rest, '\n'));
    if (!IsSkipped(text) && text.find_first_not_of("\" \t,;") != kNone) titles.push_back({text, line});
  }
  return titles;
}

std::vector<TableNote> TextTable::Notes() const {
  constexpr size_t kLongestSearched = 1 << 18;
  constexpr size_t kMostCommentBytes = 1 << 13;
  size_t bytes = 0;
  std::vector<TableNote> notes = Titles();
  std::string_view rest = m_text.substr(0, kLongestSearched);
  for (int line = 1; !rest.empty() && bytes < kMostCommentBytes; ++line) {
    const std::string_view text = Trim(TakeUntil(rest, '\n'));
    if (IsComment(text)) {
      bytes += text.size();
      notes.push_back({text, line});
    } else if (const size_t mark = text.find(" #"); line == m_place.line && mark != kNone) {
      notes.push_back({text.substr(mark + 1), line});
    }
  }
  return notes;
}

void TextTable::Split(size_t begin) {
  m_cells.clear();
  m_unquoted.clear();
  const char separator = m_separator == '\t' && m_line.find('\t') == kNone ? ' ' : m_separator;
  size_t end = begin + m_line.size();
  for (size_t at = begin; at < end;) {
    const size_t blank = separator == '\t' && m_text[at] == '\t' ? 0 : BlankAt(m_text, at);
    at = blank > 0 ? at + blank : TakeCell(at, end, separator);
  }
  while (!m_cells.empty() && m_cells.back().empty()) m_cells.pop_back();
}

/// Returns where the next cell may begin. A quoted cell can move `end` on to a later line.
size_t TextTable::TakeCell(size_t at, size_t& end, char separator) {
  if (CommentAt(m_text, at)) return end;
  if (m_text[at] == '"') {
    at = TakeQuoted(at);
    if (at > end) {
      const size_t later = std::min(m_text.find('\n', at), m_text.size());
      m_linesRead += LineAt(m_text.substr(end), later - end) - 1;
      end = later;
      m_position = end + 1;
    }
    while (separator != ' ' && at < end && m_text[at] == ' ') ++at;
    if (at < end && m_text[at] == separator) return at + 1;
    if (at == end || BlankAt(m_text, at) > 0 || CommentAt(m_text, at)) return at;
    // As in a title that begins with a quoted word, the rest is of the same cell.
    const size_t stop = at + std::min(m_text.substr(at, end - at).find(separator), end - at);
    m_cells.back() =
        m_unquoted.emplace_back(std::string(m_cells.back()).append(m_text.substr(at, stop - at)));
    return stop + 1;
  }
  size_t stop = at;
  for (bool braced = false; stop < end; ++stop) {
    const char c = m_text[stop];
    if (IsDigit(c)) continue;
    braced = braced ? c != '}' : c == '{' && stop == at;
    if (braced) continue;
    if (c == separator || (separator == ' ' && BlankAt(m_text, stop) > 0)) break;
    if (CommentAt(m_text, stop, true)) {
      Add(m_cells, Trim(m_text.substr(at, stop - at)));
      return end;
    }
  }
  Add(m_cells, Trim(m_text.substr(at, stop - at)));
  return separator == ' ' ? stop : stop + 1;
}

size_t TextTable::TakeQuoted(size_t at) {
  std::string& cell = m_unquoted.emplace_back();
  for (;; cell += '"') {
    const size_t close = m_text.find('"', at + 1);
    if (close == kNone) throw std::invalid_argument("a quote is not closed");
    cell.append(m_text.substr(at + 1, close - at - 1));
    at = close + 1;
    if (at == m_text.size() || m_text[at] != '"') break;
  }
  Add(m_cells, Trim(cell));
  return at;
}

const TextTable::Row& TextTable::Words() {
  m_words.clear();
  for (std::string_view cell : m_cells) {
    if (m_separator != '\t' && m_cells.size() > 1) {
      if (!cell.empty() || !m_words.empty()) m_words.push_back(cell);
      continue;
    }
    while (!cell.empty()) {
      const std::string_view word = Trim(TakeUntil(cell, ' '));
      if (!word.empty()) Add(m_words, word);
    }
  }
  return m_words;
}

size_t TextTable::CountRest() const {
  size_t rows = 0;
  for (std::string_view rest = m_text.substr(std::min(m_position, m_text.size())); !rest.empty();) {
    const std::string_view line = TakeUntil(rest, '\n');
    if (!line.empty() && (IsDigit(line[0]) || !IsSkipped(Trim(line)))) ++rows;
  }
  return rows;
}

/// For a number like 1,234 or 1.234, which only the file's other numbers can settle.
char TextTable::DecimalMarkFor(std::string_view cell, char mark) {
  if (!m_marks) {
    m_marks = Marks{};
    TextTable all(m_text, "");
    try {
      while (all.Next()) {
        for (const std::string_view each : all.Words()) {
          const char shown = MarkOf(NumberIn(each));
          m_marks->point |= shown == '.';
          m_marks->comma |= shown == ',';
        }
      }
    } catch (const std::invalid_argument&) {
      // The fault is reported when this table reaches its line.
    }
  }
  if (m_marks->point != m_marks->comma) return m_marks->point ? '.' : ',';
  if (mark == '.' && !m_marks->comma && m_separator != ';') return '.';
  throw std::invalid_argument(
      fmt::format("{} is ambiguous: the {} may mark decimals or thousands; write the number without a "
                  "thousands separator, or with four decimal places",
                  Excerpt(cell), mark == '.' ? "point" : "comma"));
}

std::string_view TextTable::Plain(std::string_view cell) {
  std::string_view number = NumberIn(cell);
  if (SpaceOfThousands(cell.substr(number.size())) > 0 && number.size() <= 3 && AsWhole(number)) {
    m_joined = number;
    cell.remove_prefix(number.size());
    while (const size_t space = SpaceOfThousands(cell)) {
      m_joined += cell.substr(space, 3);
      cell.remove_prefix(space + 3);
    }
    cell = m_joined.append(cell);
    number = NumberIn(cell);
  }
  char decimal = MarkOf(number);
  if (decimal == 0) return cell;
  if (decimal == '?') decimal = DecimalMarkFor(cell, number[number.size() - 4]);
  m_plain.clear();
  for (const char c : number) {
    if (c != OtherMark(decimal)) m_plain += c == decimal ? '.' : c;
  }
  return m_plain.append(cell.substr(number.size()));
}

double TextTable::Real(std::string_view cell) {
  const bool negative = StartsWith(cell, "-");
  const std::optional<double> number = AsReal(Plain(cell.substr(negative ? 1 : 0)));
  if (!number || *number < 0) throw std::invalid_argument(Excerpt(cell) + " is not a number");
  return negative ? -*number : *number;
}

uint64_t TextTable::Whole(std::string_view cell) {
  constexpr double kLargestExact = 9e15;
  if (const std::optional<uint64_t> whole = AsWhole(cell)) return *whole;
  const double number = Real(cell);
  if (number < 0) throw std::invalid_argument(Excerpt(cell) + " is negative");
  if (number > kLargestExact) throw std::invalid_argument(Excerpt(cell) + " is too large");
  if (number != std::floor(number)) throw std::invalid_argument(Excerpt(cell) + " is not a whole number");
  return static_cast<uint64_t>(number);
}

}  // namespace weft
