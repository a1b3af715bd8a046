#include "entry.h"
#include "settings/text/text-file.h"
#include "traffic/formats/size-table.h"

void Fuzz(std::string_view bytes) {
  using namespace weft;
  using Interpolation = SizeDistribution::Interpolation;
  std::optional<SizeUnit> unit;
  Warnings warnings;
  const SizeDistribution table = ParseSizeTable(DecodeText(bytes, "f"), "f", unit, warnings);
  for (const Interpolation each :
       {Interpolation::Linear, Interpolation::StepUpper, Interpolation::StepLower}) {
    const SizeDistribution sizes = table.Joined(each);
    Require(sizes.Mean() >= 0 && sizes.Mean() <= 1.001 * table.Points().back().bytes + 1);
    Require(sizes.Quantile(0) >= 1 && sizes.Quantile(0) <= sizes.Quantile(0.5));
    Require(sizes.Quantile(0.5) <= sizes.Quantile(1 - 0x1p-53));
  }
}
