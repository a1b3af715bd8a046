#include "scenario/event-settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "engine/random.h"
#include "topologies/custom.h"
#include "traffic/flow.h"

namespace weft {
namespace {

const std::vector<std::string>& Actions() {
  static const std::vector<std::string> actions{
      "link_down", "link_up", "link_cost", "link_change",     "switch_down",   "switch_up",
      "host_down", "host_up", "host_move", "controller_down", "controller_up", "swap_rules"};
  return actions;
}

void CheckChoice(const LinkChoice& choice, const Topology& topology, uint64_t flows) {
  if (!choice.a.empty()) choice.Named(topology);
  if (choice.flow > flows) {
    throw std::invalid_argument(fmt::format("there is no flow {}; the scenario has {}", *choice.flow, flows));
  }
  const uint64_t candidates = topology.FabricLinkCount();
  if (choice.random > candidates) {
    throw std::invalid_argument(fmt::format(
        "{} links are more than the {} that the topology has between switches", *choice.random, candidates));
  }
}

}  // namespace

void LinkChoice::Declare(Section& section) {
  section.Add("flow", flow, 1, Workload::kMostFlows,
              "The id of a flow. Together with `hop`, it chooses a link on that flow's path.");
  section.Add("hop", hop, 1, Topology::kMostLinks,
              "The position of the link on the path that the flow's most recently delivered data took. The "
              "sender's own link is 1.");
  section.Add("random", random, 1, Topology::kMostLinks,
              "The number of links to choose at random, among the links between switches that the event "
              "would change.");
}

std::vector<LinkId> LinkChoice::Named(const Topology& topology) const {
  std::vector<LinkId> links = topology.LinksBetween(a, b);
  if (!nth) return links;
  if (*nth < 1 || *nth > links.size()) {
    throw std::invalid_argument(fmt::format("there is no link {} among the {} between {} and {}", *nth,
                                            links.size(), Quoted(a), Quoted(b)));
  }
  return {links[*nth - 1]};
}

LinkChoice Codec<LinkChoice>::Read(const Value& value) {
  LinkChoice choice;
  bool valid = false;
  if (value.kind == Value::Kind::Table) {
    const size_t keys = SectionOf(choice).ReadInline(value).keys.size();
    valid = choice.random ? keys == 1 : keys == 2;
  } else if (value.items.size() == 2 || value.items.size() == 3) {
    choice.a = Codec<std::string>::Read(value.items[0]);
    choice.b = Codec<std::string>::Read(value.items[1]);
    if (value.items.size() == 3) choice.nth = Codec<uint64_t>::Read(value.items[2]);
    valid = !choice.a.empty();
  }
  if (!valid)
    throw std::invalid_argument(R"(expected a link like ["a", "b"], {flow = 1, hop = 3} or {random = 2})");
  return choice;
}

std::string Codec<LinkChoice>::Write(const LinkChoice& value) {
  LinkChoice choice = value;
  if (choice.a.empty()) return SectionOf(choice).WriteInline();
  return fmt::format("[{}, {}{}]", Quoted(choice.a), Quoted(choice.b),
                     choice.nth ? fmt::format(", {}", *choice.nth) : "");
}

void EventSettings::Declare(Section& section) {
  section.Add("at", at, "The time of the event.");
  section.Add("link_down", linkDown,
              "These links fail. The frames that are queued for them or on the wire are lost.");
  section.Add("link_up", linkUp,
              "These links work again. `{flow, hop}` means the link that an earlier `link_down` chose with "
              "the same values.");
  section.Add("link_cost", linkCost, "These links get the new `cost`.");
  section.Add(
      "link_change", linkChange,
      "These links get a new `rate`, `reverse_rate`, `delay` or `loss`. The change itself loses no frame.");
  section.Add("switch_down", switchDown, "The switch of this name fails, together with its links.");
  section.Add("switch_up", switchUp, "The switch of this name starts again.");
  section.Add("host_down", hostDown,
              "The host of this name fails, together with its links and its TCP connections.");
  section.Add("host_up", hostUp, "The host of this name starts again.");
  section.Add("host_move", hostMove,
              "The host of this name moves to another switch, and keeps its addresses and connections.");
  const auto moves = [this] { return hostMove.has_value(); };
  section.Add("to", to, "The switch that the host moves to.").Only("to `host_move`", moves);
  section.Add("pause", pause, 0s, kLongestTime, "How long the host is connected to neither switch.")
      .Only("to `host_move`", moves);
  section
      .Add("announcements", announcements, 0, 100,
           "How many times the host announces itself with a gratuitous ARP after the move. The gaps are 50 "
           "ms, 150 ms, 250 ms and so on.")
      .Only("to `host_move`", moves);
  section.Add("controller_down", controllerDown,
              "With `true`, the controller fails. The switches keep their flow entries.");
  section.Add("controller_up", controllerUp,
              "With `true`, the controller starts again, and the switches reconnect.");
  section.Add("swap_rules", swapRules,
              "The switch of this name replaces its rules with the rule set that `set` names.");
  section.Add("set", set, "The name of the rule set that the switch gets.").Only("to `swap_rules`", [this] {
    return swapRules.has_value();
  });
  section.Add("cost", cost, 1, kHighestCost, "The new cost of the links.").Only("to `link_cost`", [this] {
    return linkCost.has_value();
  });
  section.Add("silent", silent, "The failure is silent: frames are lost, but no port sees its link go down.")
      .Only("to `link_down`, `switch_down` and `host_down`, without `one_way`",
            [this] { return IsFailure() && !(linkDown && oneWay); });
  section
      .Add("one_way", oneWay,
           "Only one direction fails, and it fails silently. It is the direction from the first node to the "
           "second, or the direction of the flow.")
      .Only("to `link_down`", [this] { return linkDown.has_value(); });
  const auto ofChange = [this](Setting& setting) {
    setting.Only("to `link_change`", [this] { return linkChange.has_value(); });
  };
  ofChange(section.Add("rate", rate, "The new rate of the links."));
  ofChange(section.Add("reverse_rate", reverseRate, "The new rate from the second node to the first.")
               .Default("`rate`"));
  ofChange(section.Add("delay", delay, "The new propagation delay."));
  ofChange(section.Add("loss", loss, 0, 1, "The new probability that a frame is lost."));
}

uint32_t EventSettings::DirectionOf(LinkId link, const Topology& topology) const {
  return 2 * link + (topology.GetNode(topology.GetLink(link).b).name == Links()->a ? 1 : 0);
}

LinkProperties EventSettings::Changed(LinkProperties properties, uint32_t direction) const {
  std::array rates{properties.RateFrom(0), properties.RateFrom(1)};
  if (rate) rates.fill(*rate);
  if (reverseRate) rates[1 - direction % 2] = *reverseRate;
  properties.rate = rates[0];
  properties.reverseRate = rates[1];
  if (rates[0].bitsPerSecond == rates[1].bitsPerSecond) properties.reverseRate.reset();
  properties.delay = delay.value_or(properties.delay);
  properties.loss = loss.value_or(properties.loss);
  return properties;
}

std::vector<LinkId> EventSettings::LinksIn(const Stage& stage, uint64_t seed, uint64_t index) const {
  const Topology& topology = stage.GetTopology();
  const LinkChoice* choice = Links();
  if (choice == nullptr || choice->flow) return {};
  if (!choice->random) return choice->Named(topology);
  std::vector<LinkId> links;
  for (LinkId link = 0; link < topology.Links().size(); ++link) {
    if (topology.IsFabric(topology.GetLink(link)) && stage.IsCut(link) == linkUp.has_value())
      links.push_back(link);
  }
  Random(seed, "event", index).Shuffle(links);
  links.resize(std::min<uint64_t>(*choice->random, links.size()));
  return links;
}

void EventSettings::ApplyTo(Stage& stage, const std::vector<LinkId>& links) const {
  if (switchDown || switchUp || hostDown || hostUp)
    stage.SetSwitchUp(stage.GetTopology().NodeNamed(NodeName()), IsReturn());
  for (const LinkId link : links) {
    if (linkCost) stage.SetCost(link, *cost);
    if (linkDown || linkUp) stage.SetLinkUp(link, !linkDown);
  }
}

std::string EventSettings::Action() const {
  return *std::find_if(Actions().begin(), Actions().end(),
                       [&](const std::string& key) { return origin.Has(key); });
}

const LinkChoice* EventSettings::Links() const {
  for (const auto* choice : {&linkDown, &linkUp, &linkCost, &linkChange}) {
    if (*choice) return &**choice;
  }
  return nullptr;
}

void EventSettings::Check(const Topology& topology, uint64_t flows) const {
  if (std::count_if(Actions().begin(), Actions().end(),
                    [&](const std::string& key) { return origin.Has(key); }) != 1) {
    throw InputError(origin.table,
                     fmt::format("an event needs exactly one of {}", fmt::join(Actions(), ", ")));
  }
  if (!at) throw InputError(origin.table, "an event needs a time, as in at = \"1s\"");
  if (linkCost && !cost) throw InputError(origin.Of("link_cost"), "link_cost needs a cost, as in cost = 10");
  if (hostMove && !to)
    throw InputError(origin.Of("host_move"), "host_move needs the switch to move to, as in to = \"edge3\"");
  if (linkChange && !rate && !reverseRate && !delay && !loss) {
    throw InputError(origin.Of("link_change"),
                     "link_change needs rate, reverse_rate, delay or loss, as in rate = \"100Mbps\"");
  }
  Blaming(origin.Of(Action()), [&] {
    if (const LinkChoice* choice = Links()) return CheckChoice(*choice, topology, flows);
    if (IsAboutHost()) return static_cast<void>(topology.HostNamed(NodeName()));
    if (!IsAboutController()) return static_cast<void>(SwitchNamed(topology, SwitchName()));
    if (!controllerDown.value_or(true) || !controllerUp.value_or(true))
      throw std::invalid_argument(Action() + " takes only true");
  });
}

NodeId SwitchNamed(const Topology& topology, const std::string& name) {
  const NodeId node = topology.NodeNamed(name);
  if (!topology.Forwards(node)) throw std::invalid_argument(Quoted(name) + " is a host, not a switch");
  return node;
}

}  // namespace weft
