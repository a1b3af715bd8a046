#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/statistics/measures.h"
#include "report/statistics/statistics.h"
#include "settings/section.h"

namespace weft {

/// A value for each of some swept keys.
struct KeyValues {
  std::vector<Value> members;
};

WEFT_DECLARE_CODEC(KeyValues, "table");

/// One [[plot]] block.
struct PlotSettings {
  enum class Kind { Line, Cdf };

  Kind kind = Kind::Line;
  std::optional<std::string> x;
  std::optional<std::string> y;
  Quantity of = Quantity::Fct;
  size_t sizeClass = kAllSizes;
  std::optional<std::string> by;
  std::optional<KeyValues> where;
  std::optional<std::string> title;
  std::optional<std::string> xLabel;
  std::optional<std::string> yLabel;
  std::optional<bool> logX;
  std::optional<bool> logY;
  Origin origin;

  void Declare(Section& section);
  bool NeedsSweep() const { return kind == Kind::Line || by || where; }
};

/// The [[plot]] blocks of a document. Throws InputError.
std::vector<PlotSettings> ReadPlots(const Value& document, Warnings& warnings);
std::string WritePlots(std::vector<PlotSettings> plots);

}  // namespace weft
