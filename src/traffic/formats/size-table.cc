#include "traffic/formats/size-table.h"

#include <algorithm>
#include <filesystem>

#include "settings/text/unit-names.h"
#include "settings/text/words.h"
#include "traffic/formats/size-file.h"

namespace weft {

SizeUnit Codec<SizeUnit>::Read(const Value& value) {
  const bool word =
      value.kind == Value::Kind::Text && value.text.find_first_of("0123456789") == std::string::npos;
  if (word && IsOneOf(value.text, {"byte", "bytes", "packet", "packets", "B", "kB", "MB", "KiB", "MiB"}))
    return {UnitSpelt(value.text) == "packets" ? SizeUnit::kPacket : ParseForeignBytes("1", value.text)};
  if (word)
    throw std::invalid_argument(Quoted(value.text) + " is not known" +
                                Suggest(value.text, {"bytes", "packets"}));
  const Bytes size = Codec<Bytes>::Read(value);
  if (size.count == 0) throw std::invalid_argument("the unit must be above zero");
  return {size};
}

std::string Codec<SizeUnit>::Write(const SizeUnit& value) { return Codec<Bytes>::Write(value.size); }

SizeSource Codec<SizeSource>::Read(const Value& value) {
  const std::string name = Codec<std::string>::Read(value);
  const std::vector<std::string>& names = SizeDistribution::BuiltInNames();
  if (std::count(names.begin(), names.end(), name) > 0) return {name, std::nullopt};
  InputFile file(value);
  std::error_code unknown;
  if (name.find_first_of("./") == std::string::npos && !std::filesystem::exists(file.Path(), unknown))
    throw std::invalid_argument(Quoted(name) + " is neither a distribution nor a file" +
                                Suggest(name, names));
  return {"", file};
}

std::string Codec<SizeSource>::Write(const SizeSource& value) {
  return Quoted(value.file ? value.file->Citation() : value.builtIn);
}

SizeDistribution ParseSizeTable(std::string_view text, const std::string& source,
                                std::optional<SizeUnit>& unit, Warnings& warnings) {
  return ParseSizeFile(text, source, unit, {SizeDistribution::Interpolation::Linear}, warnings).sizes;
}

}  // namespace weft
