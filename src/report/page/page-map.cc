#include <algorithm>
#include <sstream>
#include <unordered_map>

#include "report/io/csv.h"
#include "report/io/run-summary.h"
#include "report/page/layout.h"
#include "report/page/page.h"
#include "report/plots/kinds/line-figure.h"

namespace weft {
namespace {

/// A run's links.csv, whose rows come in pairs.
struct Links {
  explicit Links(const std::string& folder) {
    CsvReader row(folder + "/links.csv");
    const size_t from = row.Column("from");
    const size_t kind = row.Column("from_kind");
    const size_t utilization = row.Column("utilization");
    for (bool second = false; row.Next(); second = !second) {
      const auto [node, added] = nodes.try_emplace(ListItem(row.Text(from)), nodes.size());
      if (added) {
        graph.names.push_back(row.Text(from));
        graph.isHost.push_back(row.Text(kind) == "host");
      }
      const long load =
          row.Text(utilization).empty() ? 0 : std::lround(std::ceil(1000 * row.Number(utilization)));
      if (!second) {
        graph.links.emplace_back(node->second, node->second);
        loads.push_back(load);
      }
      graph.links.back().second = node->second;
      loads.back() = std::max(loads.back(), load);
    }
  }

  Graph graph;
  std::unordered_map<std::string, uint32_t> nodes;  ///< by the name that a path has
  std::vector<long> loads;                          ///< of the busier direction, in thousandths
};

Json Drawing(const Graph& graph) {
  constexpr double kSteps = 1e5;
  const Layout layout = Arrange(graph);
  std::vector<long> places;
  for (const Layout::Point& point : layout.points)
    places.insert(places.end(), {std::lround(kSteps * point.x), std::lround(kSteps * point.y)});
  std::vector<uint32_t> ends;
  for (const auto& [a, b] : graph.links) ends.insert(ends.end(), {a, b});
  return {{"tiered", layout.tiered},
          {"names", graph.names},
          {"hosts", std::vector<int>(graph.isHost.begin(), graph.isHost.end())},
          {"steps", kSteps},
          {"places", places},
          {"ends", ends}};
}

/// For each row of flows.csv, whether the page has it: all of a few, or else the slowest and an even sample.
std::vector<bool> ChooseFlows(const std::string& folder) {
  constexpr size_t kMost = 3000;
  constexpr size_t kSlowest = 500;
  CsvReader row(folder + "/flows.csv");
  const size_t time = row.Column("fct_s");
  std::vector<std::pair<double, size_t>> flows;
  while (row.Next()) flows.emplace_back(row.Text(time).empty() ? -INFINITY : -row.Number(time), flows.size());
  std::vector<bool> chosen(flows.size(), flows.size() <= kMost);
  if (flows.size() <= kMost) return chosen;
  std::partial_sort(flows.begin(), flows.begin() + kSlowest, flows.end());
  for (size_t i = 0; i < kSlowest; ++i) chosen[flows[i].second] = true;
  for (size_t i = 0; i < kMost - kSlowest; ++i) chosen[i * flows.size() / (kMost - kSlowest)] = true;
  return chosen;
}

/// Each is [id, source, destination, size, outcome, path].
Json Flows(const std::string& folder, const Links& links, const std::vector<bool>& chosen) {
  CsvReader row(folder + "/flows.csv");
  const auto text = [&](const char* name) { return row.Text(row.Column(name)); };
  const auto number = [&](const char* name) { return row.Number(row.Column(name)); };
  Json flows = Json::array();
  for (size_t i = 0; i < chosen.size() && row.Next(); ++i) {
    if (!chosen[i]) continue;
    std::vector<uint32_t> path;
    std::istringstream steps(text("path"));
    for (std::string step; std::getline(steps, step, ' ');) {
      const auto node = links.nodes.find(step);
      if (node != links.nodes.end()) path.push_back(node->second);
    }
    std::string size = "endless";
    if (!text("size_bytes").empty()) {
      const double bytes = number("size_bytes");
      size = bytes < 1e3 ? text("size_bytes") + " B"
                         : UnitFor(bytes, {{1e3, "kB"}, {1e6, "MB"}, {1e9, "GB"}}).Show(bytes);
    }
    const std::string outcome =
        text("fct_s").empty() ? text("status") : TimeUnitFor(number("fct_s")).Show(number("fct_s"));
    flows.push_back(Json::array({text("id"), text("src"), text("dst"), size, outcome, path}));
  }
  return flows;
}

/// For each rival, its run with the first seed that all of them have, or else its first.
std::vector<const StudyRun*> Samples(const std::vector<const Group*>& rivals, std::optional<size_t> seed) {
  std::vector<const StudyRun*> runs;
  for (const StudyRun* candidate : rivals[0]->runs) {
    runs.clear();
    for (const Group* group : rivals) {
      const auto found = std::find_if(group->runs.begin(), group->runs.end(), [&](const StudyRun* run) {
        return !seed || run->values[*seed] == candidate->values[*seed];
      });
      if (found != group->runs.end()) runs.push_back(*found);
    }
    if (runs.size() == rivals.size()) return runs;
  }
  runs.clear();
  for (const Group* group : rivals) runs.push_back(group->runs[0]);
  return runs;
}

}  // namespace

std::string MapData(const Analysis& analysis) {
  const std::optional<size_t> compared = analysis.ComparedKey();
  const std::optional<size_t> seed = analysis.GetStudy().IndexOf("seed");
  const std::vector<const Group*> rivals = analysis.Slice(analysis.Reference(), {compared});
  const std::vector<const StudyRun*> runs = Samples(rivals, seed);
  const std::vector<bool> chosen = ChooseFlows(runs[0]->folder);
  const bool oneSeed = seed && std::all_of(runs.begin(), runs.end(), [&](const StudyRun* run) {
                         return run->values[*seed] == runs[0]->values[*seed];
                       });
  Json data{{"caption", Caption({analysis.Describe(analysis.Reference(), {compared}),
                                 oneSeed ? "seed " + runs[0]->values[*seed] : ""})},
            {"flowCount", chosen.size()},
            {"drawings", Json::array()},
            {"runs", Json::array()}};
  std::vector<Graph> graphs;
  for (size_t i = 0; i < runs.size(); ++i) {
    const Links links(runs[i]->folder);
    const size_t drawing = std::find(graphs.begin(), graphs.end(), links.graph) - graphs.begin();
    if (drawing == graphs.size()) data["drawings"].push_back(Drawing(graphs.emplace_back(links.graph)));
    const Series series = analysis.SeriesOf(*rivals[i], compared);
    data["runs"].push_back({{"label", series.label},
                            {"colour", series.style.colour},
                            {"dash", series.style.dash},
                            {"drawing", drawing},
                            {"loads", links.loads},
                            {"flows", Flows(runs[i]->folder, links, chosen)}});
  }
  std::string text;
  for (const char c : data.dump(-1, ' ', false, Json::error_handler_t::replace)) {
    if (c == '<') {
      text += "\\u003c";
    } else {
      text += c;
    }
  }
  return text;
}

}  // namespace weft
