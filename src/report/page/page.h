#pragma once

#include <string>
#include <vector>

#include "report/statistics/analysis.h"

namespace weft {

struct PageParts {
  const std::string& overview;  ///< text that stands in place of the comparison, if not empty
  const std::vector<Figure>& figures;
  const std::string& plotFolder;
  const std::string& plotProblem;
};

/// report.html, which needs no other file.
std::string Page(const Analysis& analysis, const PageParts& parts);

/// What page.js draws, as JSON that is safe within a <script>: the topology, link loads and flows of each
/// rival at the reference. There must be a group.
std::string MapData(const Analysis& analysis);

}  // namespace weft
