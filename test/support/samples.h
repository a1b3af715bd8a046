#pragma once

// Files as users bring them.

#include <map>
#include <string>
#include <vector>

#include "scenario/scenario.h"
#include "support/results.h"

namespace weft::test {

/// A public file, with the figures that its catalogue gives for it.
struct Sample {
  std::string path;
  Row figures;

  bool Has(const std::string& figure) const { return figures.cells.count(figure) > 0; }
};

/// Those whose names begin with `prefix`.
std::vector<Sample> Samples(const std::string& prefix);

/// `text` with `to` in place of each `from`.
std::string Replaced(std::string text, const std::string& from, const std::string& to);

/// The text, which may go beyond ASCII only within Latin-1, in each encoding and with each line end.
std::vector<std::string> SavedForms(const std::string& text);
/// A table whose cells are parted by '|', with each separator and decimal mark, quoted, padded, in upper
/// case, and with comments, blank rows and a title; and in each of the SavedForms.
std::vector<std::string> TableForms(const std::string& table);

/// Reads `scenario` from a folder in which `bytes` are the file "f". Its messages leave the folder out.
Scenario ReadWith(const std::string& scenario, const std::string& bytes, const Sets& sets = {},
                  Extent extent = Extent::Everything);
std::string RefusalWith(const std::string& scenario, const std::string& bytes, const Sets& sets = {});
std::string WarningsOf(const Scenario& scenario);

}  // namespace weft::test
