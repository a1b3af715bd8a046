#include "entry.h"
#include "settings/text/text-file.h"
#include "traffic/formats/size-file.h"

void Fuzz(std::string_view bytes) {
  using namespace weft;
  using Interpolation = SizeDistribution::Interpolation;
  std::optional<SizeUnit> unit;
  Warnings warnings;
  if (bytes.size() % 4 == 0) unit = SizeUnit{SizeUnit::kPacket};
  const std::string text = DecodeText(bytes, "f");
  const SizeFile file = ParseSizeFile(text, "f", unit, std::nullopt, warnings);
  Require(!file.summary.empty());
  // What a saved scenario says must give the same sizes again.
  Require(ParseSizeFile(text, "f", unit, file.interpolation, warnings).sizes.Mean() == file.sizes.Mean());
  const SizeDistribution table = ParseSizeTable(text, "f", unit, warnings);
  for (const Interpolation each :
       {Interpolation::Linear, Interpolation::StepUpper, Interpolation::StepLower}) {
    const SizeDistribution sizes = table.Joined(each);
    Require(sizes.Mean() >= 0 && sizes.Mean() <= 1.001 * table.Points().back().bytes + 1);
    Require(sizes.Quantile(0) >= 1 && sizes.Quantile(0) <= sizes.Quantile(0.5));
    Require(sizes.Quantile(0.5) <= sizes.Quantile(1 - 0x1p-53));
  }
}
