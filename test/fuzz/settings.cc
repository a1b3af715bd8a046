// Decoding, tables, quantities, TOML and --set.

#include "entry.h"
#include "settings/codec.h"
#include "settings/text/text-file.h"
#include "settings/text/text-table.h"
#include "settings/text/words.h"

namespace weft {
namespace {

template <class Step>
void Attempt(Step step) {
  try {
    Blaming({"f"}, step);
  } catch (const InputError&) {
    // A refusal is a good answer, and the other parsers still get their turn.
  }
}

template <class T>
void RoundTrip(const Value& value) {
  std::string written;
  Attempt([&] { written = Codec<T>::Write(Codec<T>::Read(value)); });
  if (written.empty()) return;
  Value document;
  Assign(document, "v=" + written);
  Require(Codec<T>::Write(Codec<T>::Read(document.items[0])) == written);
}

void ReadValues(const Value& value) {
  for (const Value& item : value.items) ReadValues(item);
  if (value.kind == Value::Kind::Table || value.kind == Value::Kind::Array) return;
  RoundTrip<uint64_t>(value);
  RoundTrip<Duration>(value);
  RoundTrip<Rate>(value);
  RoundTrip<Bytes>(value);
  RoundTrip<QueueSize>(value);
}

void ReadCells(const std::string& text) {
  TextTable table(text, "f");
  const size_t lines = table.CountRest();
  for (size_t rows = 1; table.Next(); ++rows) {
    Require(rows <= lines && !table.Words().empty());
    const Heading heading(table.Cell(0));
    Attempt([&] { table.Whole(table.Cell(0)); });
    if (table.Cells().size() < 2) continue;
    Attempt([&] { ParseForeignDuration(table.Plain(table.Cell(1)), heading.Unit()); });
    Attempt([&] { ParseForeignRate(table.Plain(table.Cell(1)), heading.Unit()); });
  }
}

}  // namespace
}  // namespace weft

void Fuzz(std::string_view bytes) {
  using namespace weft;
  const std::string text = DecodeText(bytes, "f");
  Require(text.find('\r') == std::string::npos && (!IsDecoded(bytes) || text == bytes));
  Attempt([&] { ReadCells(text); });
  // The first line is an argument of --set, and the rest a scenario.
  std::string_view rest = text;
  const std::string assignment(TakeUntil(rest, '\n'));
  Value document = ParseToml(rest, "f");
  Attempt([&] { Assign(document, assignment); });
  ReadValues(document);
}
