#include "report/folder/file-roles.h"

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>

#include "report/statistics/study-tables.h"
#include "settings/text/words.h"

namespace weft {
namespace {

bool IsMainStudyTable(const std::string& name) {
  return std::count(kStudyTables.begin(), kStudyTables.end(), name) > 0;
}

}  // namespace

// These go by the start of a name, since a number is added to a name that a user's file has taken.
bool IsIllustration(const std::string& name) {
  return StartsWith(name, "plots") || StartsWith(name, "report");
}

bool IsStudyTable(const std::string& name) { return IsMainStudyTable(name) || StartsWith(name, "slowdown"); }

bool IsPicture(const std::string& name) {
  return IsIllustration(name) && (boost::ends_with(name, ".svg") || boost::ends_with(name, ".pdf"));
}

bool IsOfReport(const std::string& name) { return IsStudyTable(name) || IsIllustration(name); }

bool IsOfScenario(const std::string& name) { return name == "scenario.toml" || StartsWith(name, "inputs/"); }

bool IsEssential(const std::string& name) {
  return IsOfScenario(name) || IsMainStudyTable(name) || StartsWith(name, "failed/") ||
         IsOneOf(name, {"study.json", "summary.json", "run.json", "flows.csv", "links.csv", "throughput.csv",
                        "events.csv", "event-throughput.csv"});
}

}  // namespace weft
