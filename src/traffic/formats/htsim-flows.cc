// htsim's connection matrices: "Nodes 16", "Connections 1", and then "0->13 start 0 size 2000000".

#include <fmt/format.h>

#include <algorithm>

#include "settings/text/words.h"
#include "traffic/formats/htsim-triggers.h"

namespace weft {
namespace {

void RefuseFeature(std::string_view word) {
  if (SameWord(word, "addon"))
    throw std::invalid_argument(
        fmt::format("{}: Weft cannot add to a running flow; use a new connection with a trigger", word));
  if (IsOneOf(word, {"failure", "failures"}))
    throw std::invalid_argument(
        fmt::format("{}: Weft takes no failures from a flow list; use [[event]]", word));
  if (SameWord(word, "prio"))
    throw std::invalid_argument(fmt::format(
        "{}: htsim's priorities are not read; give the block a priority, or use a table with such a column",
        word));
}

void ReadConnection(FlowListReader& reader, HtsimTriggers& triggers, const TextTable::Row& words,
                    size_t arrow) {
  TextTable& table = reader.Table();
  static const std::vector<std::string> known{
      "start", "size", "id", "trigger", "send_done_trigger", "recv_done_trigger"};
  Flow flow{kNever, kEndless};
  bool signals = false;
  for (size_t i = 1; i < words.size(); i += 2) {
    const std::string_view key = words[i];
    if (std::none_of(known.begin(), known.end(), [&](const auto& each) { return SameWord(key, each); })) {
      RefuseFeature(key);
      throw std::invalid_argument("unknown word " + Excerpt(key) + Suggest(key, known));
    }
    if (i + 1 == words.size()) throw std::invalid_argument(fmt::format("{} needs a number", key));
    if (SameWord(key, "start")) {
      flow.start = reader.BareTime(
          words[i + 1], "ps",
          R"(htsim uses picoseconds, but old versions used microseconds; give time_unit = "ps" or "us")");
    } else if (SameWord(key, "size")) {
      const uint64_t size = reader.Size(words[i + 1], "");
      flow.size = size == 0 ? kEndless : size;
    } else if (SameWord(key, "id")) {
      table.Whole(words[i + 1]);
    } else if (SameWord(key, "trigger")) {
      if (std::exchange(flow.waits, true))
        throw std::invalid_argument("a connection can wait for only one trigger");
      triggers.Await(table.Whole(words[i + 1]));
    } else {
      signals = true;
      const bool atSender = SameWord(key, "send_done_trigger");
      triggers.Signal(table.Whole(words[i + 1]),
                      atSender ? Waits::Moment::Acknowledged : Waits::Moment::Received);
    }
  }
  if (flow.waits == (flow.start != kNever)) {
    throw std::invalid_argument(flow.waits ? "the connection has both a start and a trigger"
                                           : "the connection has no start, and no trigger");
  }
  if (signals && flow.size == kEndless)
    throw std::invalid_argument("the connection has no size, so it would never activate its trigger");
  if (flow.waits) flow.start = 0s;
  flow.source = reader.NthHost(table.Whole(words[0].substr(0, arrow)));
  flow.destination = reader.NthHost(table.Whole(words[0].substr(arrow + 2)));
  reader.Add(flow);
}

}  // namespace

bool IsHtsimHeader(TextTable& table) {
  const TextTable::Row& words = table.Words();
  return words.size() == 2 && IsOneOf(words[0], {"Nodes", "Connections", "Triggers"}) && AsWhole(words[1]);
}

void ReadHtsimFlows(FlowListReader& reader) {
  TextTable& table = reader.Table();
  reader.Begin("an htsim flow list");
  reader.CheckFixedUnits("");
  std::optional<uint64_t> declared;
  Place header = table.Where();
  HtsimTriggers triggers(reader);
  std::optional<std::pair<uint64_t, Place>> declaredTriggers;
  do {
    const TextTable::Row& words = table.Words();
    if (const size_t arrow = words[0].find("->"); arrow != std::string_view::npos) {
      if (reader.List().flows.empty()) reader.Expect(table.CountRest() + 1);
      ReadConnection(reader, triggers, words, arrow);
      continue;
    }
    if (SameWord(words[0], "trigger")) {
      triggers.Declare();
      continue;
    }
    const bool counts =
        words.size() == 2 && IsOneOf(words[0], {"Nodes", "Connections", "Triggers", "Failures"});
    const uint64_t count = counts ? table.Whole(words[1]) : 1;
    if (count > 0) RefuseFeature(words[0]);
    if (!counts) {
      throw std::invalid_argument("expected a connection such as 0->13 start 0 size 2000000, found " +
                                  Excerpt(Trim(table.Line())));
    }
    if (SameWord(words[0], "Connections")) std::tie(declared, header) = std::pair(count, table.Where());
    if (SameWord(words[0], "Triggers")) declaredTriggers.emplace(count, table.Where());
    if (SameWord(words[0], "Nodes") && count > reader.HostCount())
      reader.Warn(fmt::format("the list was made for {} nodes, but the topology has only {} hosts", count,
                              reader.HostCount()));
  } while (table.Next());
  if (!declared)
    throw InputError(header,
                     "htsim's list needs a line such as \"Connections 2\", with the number of its flows");
  if (declared != reader.List().flows.size()) {
    throw InputError(header, fmt::format("Connections is {}, but {} are listed; htsim refuses this too",
                                         *declared, reader.List().flows.size()));
  }
  triggers.Finish();
  if (declaredTriggers && declaredTriggers->first != triggers.DeclaredCount()) {
    throw InputError(declaredTriggers->second,
                     fmt::format("Triggers is {}, but {} are declared", declaredTriggers->first,
                                 triggers.DeclaredCount()));
  }
}

}  // namespace weft
