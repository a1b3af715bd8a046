#include "settings/text/table-notes.h"

#include <algorithm>

#include "settings/text/words.h"

namespace weft {
namespace {

/// A note as words, numbers and single marks. A unit such as "Mb/s" is one word.
class NoteWords {
 public:
  explicit NoteWords(std::string_view text) {
    constexpr size_t kLongest = 400;
    for (text = Trim(text.substr(0, kLongest)); !text.empty();) {
      const std::string_view word = text.substr(0, LengthOfFirst(text));
      if (word != "\"" && word != "'") m_words.push_back(word);
      text = Trim(text.substr(word.size()));
    }
  }

  int Count() const { return static_cast<int>(m_words.size()); }
  /// Empty beyond either end.
  std::string_view operator[](int i) const { return i >= 0 && i < Count() ? m_words[i] : ""; }
  bool IsNumber(int i) const { return !(*this)[i].empty() && IsDigit((*this)[i][0]); }
  /// The first place from `i`, in steps of `step`, that has none of `words`.
  int Skip(int i, int step, std::initializer_list<std::string_view> words) const {
    while (IsOneOf((*this)[i], words)) i += step;
    return i;
  }

 private:
  static bool IsLetterAt(std::string_view text, size_t at) {
    if (at >= text.size() || StartsWith(text.substr(at), "\u00a0")) return false;
    const char lower = static_cast<char>(text[at] | 0x20);
    return (text[at] & 0x80) != 0 || (lower >= 'a' && lower <= 'z');
  }

  static size_t LengthOfNumber(std::string_view text) {
    const auto digitAt = [&](size_t at) { return at < text.size() && IsDigit(text[at]); };
    size_t length = 0;
    while (length < text.size()) {
      const std::string_view rest = text.substr(length);
      const bool exponent = rest[0] == 'e' || rest[0] == 'E';
      const bool thousands =
          rest[0] == ' ' && digitAt(length + 2) && digitAt(length + 3) && !digitAt(length + 4);
      const bool mark = exponent || thousands || rest[0] == '.' || rest[0] == ',';
      if (exponent && rest.find_first_of("+-") == 1 && digitAt(length + 2)) {
        length += 2;
      } else if (digitAt(length) || (mark && digitAt(length + 1))) {
        ++length;
      } else {
        break;
      }
    }
    return length;
  }

  static size_t LengthOfFirst(std::string_view text) {
    if (IsDigit(text[0])) return LengthOfNumber(text);
    size_t length = 0;
    while (IsLetterAt(text, length)) ++length;
    if (length == 0) return 1;
    for (const std::string_view per : {"/second", "/sec", "/s", " per second", " per sec"}) {
      const size_t end = length + per.size();
      if (SameWord(text.substr(length, per.size()), per) && !IsLetterAt(text, end) &&
          !UnitSpelt(text.substr(0, end)).empty())
        return end;
    }
    return length;
  }

  std::vector<std::string_view> m_words;
};

/// Whether the word at `at` makes the one after it, such as "size", that of something else.
bool IsOfSomethingElse(const NoteWords& words, int at) {
  at = words.Skip(at, -1, {"_", "-", "flow", "message", "object"});
  return IsOneOf(
             words[at],
             {"mean",   "average",    "avg",     "median",   "max",          "maximum", "min",    "minimum",
              "total",  "packet",     "segment", "frame",    "header",       "mtu",     "mss",    "window",
              "buffer", "queue",      "bin",     "sample",   "completion",   "end",     "finish", "stop",
              "run",    "simulation", "trip",    "response", "interarrival", "inter",   "loss",   "error"}) &&
         !(SameWord(words[at], "response") && MeasuredBy(words[at + 1]) == Measured::Size);
}

/// As in "units of 100 bytes" or "thousands of bytes".
bool IsMultipleOfUnit(const NoteWords& words, int at) {
  const int factor = words.Skip(at - 1, -1, {"of", "-", "s"});
  if (IsOneOf(words[factor], {"tens", "hundreds", "thousands", "thousand", "millions", "million"}))
    return true;
  const int before = words.Skip(factor - 1, -1, {"of", ":", "=", "("});
  return words.IsNumber(factor) &&
         (IsOneOf(words[before], {"in", "x", "^", "*", "\u00d7", "unit", "units", "multiples", "blocks"}) ||
          (words[factor - 1] == "(" && MeasuredBy(words[before]) == Measured::Size &&
           !IsOfSomethingElse(words, before - 1)));
}

/// A Mention is like "kB", a Hint like "here in kB", and Clear like "sizes in kB".
enum class Statement { None, Mention, Hint, Clear };

struct UnitInNote {
  std::string unit;
  TableNote note;
  Statement statement;
};

/// What the unit at `at` says of the column.
Statement StatementAt(const NoteWords& words, int at, Measured measured) {
  if (words.IsNumber(words.Skip(at - 1, -1, {"-"}))) return Statement::None;  // an amount
  if (const int after = words.Skip(at + 1, 1, {")", "]"});
      IsOneOf(words[after], {":", "="}) && words.IsNumber(after + 1))
    return Statement::None;
  const bool linked = IsOneOf(words[at - 1], {"in", "(", "[", "/", "_", ":", "=", "are"});
  if (!linked && (words[at].size() == 1 || IsOneOf(words[at], {"us", "min", "second", "packet", "bit"})))
    return Statement::None;

  int subject = at;
  do {  // over the other units of a list, as in "units: Mb/s, ms"
    subject = words.Skip(subject - 1, -1, {"in",        "(",
                                           "[",         "/",
                                           "_",         ":",
                                           "=",         ",",
                                           ";",         "-",
                                           "are",       "is",
                                           "all",       "and",
                                           "given",     "measured",
                                           "expressed", "counted",
                                           "listed",    "number",
                                           "of",        "distribution",
                                           "cdf",       "table",
                                           "column",    "below",
                                           "here"});
  } while (IsOneOf(words[subject + 1], {",", "and"}) && !UnitSpelt(words[subject]).empty() &&
           IsOneOf(words[subject - 1], {":", "=", ","}));
  const bool general = IsOneOf(words[subject], {"unit", "units", "values", "numbers", "x"});
  const int named = general ? words.Skip(subject - 1, -1, {"in", "_"}) : subject;
  Measured about = MeasuredBy(words[named]);
  if (measured == Measured::Delay && IsOneOf(words[named], {"times"})) about = measured;
  if (about == Measured::Size && MeasuredBy(words[words.Skip(named - 1, -1, {"_"})]) == Measured::Queue)
    return measured == Measured::Queue ? Statement::Clear : Statement::None;
  if (about == measured) return IsOfSomethingElse(words, named - 1) ? Statement::None : Statement::Clear;
  if (about != Measured::Nothing && about != Measured::Share) return Statement::None;
  if (IsOfSomethingElse(words, named) || IsOneOf(words[named], {"fct", "rtt", "duration"}))
    return Statement::None;
  const bool opens = words.Skip(subject, -1, {"#", "%"}) < 0;
  const bool heads =
      opens && MeasuredBy(words[words.Skip(at + 1, 1, {",", ";", ")", "]"})]) == Measured::Share;
  if (general || heads || (opens && linked)) return Statement::Clear;
  if (linked) return Statement::Hint;
  return IsOneOf(words[at], {"packets", "segments"}) && !opens && UnitSpelt(words[at - 1]) != "B"
             ? Statement::None
             : Statement::Mention;
}

/// As in "sizes in packets, converted to bytes", after which neither unit is sure.
bool TellsOfConversion(const NoteWords& words) {
  for (int i = 0; i < words.Count(); ++i) {
    if (IsOneOf(words[i], {"converted", "convert", "multiplied", "multiply", "divided", "scaled",
                           "originally", "original"}))
      return true;
  }
  return false;
}

/// As in "sizes in blocks" or "size (K)". A word with a capital is more likely a name.
bool IsUnknownUnit(const NoteWords& words, int at, Measured measured) {
  const std::string_view word = words[at];
  const bool ends =
      IsOneOf(words[at + 1], {"", ")", "]", ",", ";", "."}) || MeasuredBy(words[at + 1]) == Measured::Share;
  return ends && IsOneOf(words[at - 1], {"in", "(", "["}) && MeasuredBy(words[at - 2]) == measured &&
         !IsOfSomethingElse(words, at - 3) && UnitSpelt(word).empty() &&
         (word[0] >= 'a' || (word.size() <= 2 && word[0] >= 'A')) &&
         !IsOneOf(word, {"order", "cdf", "optional"});
}

/// For "mean size of the Hadoop flows is 5", which is known up to `stop`: where the number is. Or `stop`.
int AfterPhraseOfSize(const NoteWords& words, int mean, int stop) {
  constexpr int kLongestPhrase = 6;
  bool ofSize = false;
  for (int at = mean; at < stop; ++at) ofSize |= SameWord(words[at], "size");
  if (!ofSize || !IsOneOf(words[stop - 1], {"of", "the", "this", "in"})) return stop;
  for (int at = stop; at < stop + kLongestPhrase && !IsOneOf(words[at], {",", ";", "."}); ++at) {
    if (IsOneOf(words[at], {"is", ":", "="})) return words.Skip(at + 1, 1, {"about", "~"});
  }
  return stop;
}

void AddUnitsOf(const TableNote& note, const NoteWords& words, Measured measured,
                std::vector<UnitInNote>& found) {
  for (int at = 0; at < words.Count(); ++at) {
    const std::string unit = UnitSpelt(words[at]);
    if (unit.empty() && words[at].substr(1) != Lower(words[at].substr(1))) {  // as in "sizeKB"
      const Heading heading(words[at]);
      if (MeasuredBy(heading.Name()) == measured && IsUnitOf(measured, heading.Unit()))
        found.push_back({heading.Unit(), note, Statement::Clear});
    }
    if (IsUnknownUnit(words, at, measured)) found.push_back({"", note, Statement::Mention});
    if (!IsUnitOf(measured, unit)) continue;
    if (IsMultipleOfUnit(words, at)) {
      found.push_back({"", note, Statement::Mention});
    } else if (const Statement statement = StatementAt(words, at, measured); statement != Statement::None) {
      found.push_back({unit, note, statement});
    }
  }
}

/// If the word `at` is "mean" or the like, and a size follows.
std::optional<StatedSize> MeanStatedAt(const NoteWords& words, int at, const TableNote& note) {
  const Heading first(words[at]);
  if (!first.Is({"mean", "average", "avg", "meansize", "avgsize", "meanflowsize", "avgflowsize"}))
    return std::nullopt;
  std::string unit = first.Unit();
  int number = at;
  do {
    number = words.Skip(number + 1, 1, {"flow",    "flows",    "message",
                                        "msg",     "object",   "file",
                                        "request", "transfer", "size",
                                        "length",  "value",    "of",
                                        "the",     "this",     "distribution",
                                        "table",   "is",       "in",
                                        "about",   "approx",   "approximately",
                                        "around",  "roughly",  "~",
                                        "\u2248",  ":",        "=",
                                        ",",       ";",        ".",
                                        "_",       "(",        ")",
                                        "[",       "]"});
    if (!UnitSpelt(words[number]).empty()) unit = UnitSpelt(words[number]);
  } while (!UnitSpelt(words[number]).empty() && !SameWord(words[number], "packet"));
  if (!words.IsNumber(number)) number = AfterPhraseOfSize(words, at, number);
  if (!words.IsNumber(number) || words[number + 1] == "%") return std::nullopt;
  if (!UnitSpelt(words[number + 1]).empty()) unit = UnitSpelt(words[number + 1]);
  if (IsOneOf(words[number + 1], {"k", "M", "G"})) unit = UnitSpelt(std::string(words[number + 1]) + 'B');
  if (unit.empty() || IsUnitOf(Measured::Size, unit)) return StatedSize{words[number], unit, note};
  return std::nullopt;
}

}  // namespace

std::optional<StatedUnit> UnitStatedIn(const std::vector<TableNote>& notes, Measured measured) {
  std::vector<UnitInNote> found;
  bool converted = false;
  for (const TableNote& note : notes) {
    const NoteWords words(note.text);
    AddUnitsOf(note, words, measured, found);
    converted |= TellsOfConversion(words);
  }
  if (found.empty()) return std::nullopt;
  std::stable_sort(found.begin(), found.end(),
                   [](const auto& a, const auto& b) { return a.statement > b.statement; });
  const UnitInNote& best = found.front();
  const bool contradicted = std::any_of(found.begin(), found.end(), [&](const UnitInNote& each) {
    return each.statement >= Statement::Hint && each.unit != best.unit;
  });
  if (best.statement == Statement::Clear && !contradicted && (!converted || best.unit == "B")) {
    const bool binary = IsOneOf(best.unit, {"kB", "MB", "GB"}) && BinaryUnitsStatedIn(notes);
    return StatedUnit{binary ? UnitSpelt(best.unit.substr(0, 1) + "iB") : best.unit, best.note, true};
  }
  // Bytes are the default, so any other unit is the one to ask about.
  const auto other =
      std::find_if(found.begin(), found.end(), [](const auto& each) { return each.unit != "B"; });
  const UnitInNote& doubtful = other == found.end() ? best : *other;
  return StatedUnit{doubtful.unit, doubtful.note, false};
}

std::optional<TableNote> BinaryUnitsStatedIn(const std::vector<TableNote>& notes) {
  for (const TableNote& note : notes) {
    const NoteWords words(note.text);
    for (int at = 0; at < words.Count(); ++at) {
      if (IsOneOf(words[at], {"KB", "MB", "GB", "kilobyte", "kilobytes", "megabyte", "megabytes"}) &&
          IsOneOf(words[at + 1], {"=", "(", "of", "is"}) &&
          IsOneOf(words[at + 2], {"1024", "1,024", "1048576", "1,048,576"}))
        return note;
    }
  }
  return std::nullopt;
}

std::optional<StatedSize> MeanStatedIn(const std::vector<TableNote>& notes) {
  for (const TableNote& note : notes) {
    const NoteWords words(note.text);
    for (int at = 0; at < words.Count(); ++at) {
      if (!IsOneOf(words[at].substr(0, 3), {"mea", "ave", "avg"})) continue;
      if (std::optional<StatedSize> mean = MeanStatedAt(words, at, note)) return mean;
    }
  }
  return std::nullopt;
}

std::optional<StatedSize> PacketSizeStatedIn(const std::vector<TableNote>& notes) {
  for (const TableNote& note : notes) {
    const NoteWords words(note.text);
    const auto packetAt = [&](int at) {
      return UnitSpelt(words[at]) == "packets" || SameWord(words[at], "mss");
    };
    for (int at = 0; at < words.Count(); ++at) {
      if (!words.IsNumber(at)) continue;
      const int unit = words.Skip(at + 1, 1, {"-"});
      const int before = words.Skip(at - 1, -1, {"of", "(", "=", ":", "is", "size", "_", "x", "each", ","});
      if (UnitSpelt(words[unit]) == "B" && (packetAt(before) || packetAt(unit + 1)))
        return StatedSize{words[at], "B", note};
    }
  }
  return std::nullopt;
}

}  // namespace weft
