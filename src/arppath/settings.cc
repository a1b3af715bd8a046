#include "arppath/settings.h"

namespace weft {

void ArpPathSettings::Declare(Section& section, bool withController) {
  std::vector<std::string> kinds{"distributed", "path-fail", "none"};
  if (withController) kinds.emplace_back("controller");
  const auto repairs = [this] { return repair < Repair::None; };
  section.Add("lock_time", lockTime, 1ns, kLongestTime,
              "How long a broadcast locks its source to a port. It must outlast the slowest copy.");
  section.Add("learn_time", learnTime, 1ns, kLongestTime, "How long an entry lives after its last use.");
  section.Add("keep_unused", keepUnused,
              "An entry made by a broadcast lives for `learn_time`. If false, it ends with its lock unless "
              "it is used.");
  section
      .Add("move", move,
           "Once its lock has ended, an entry follows its host's next broadcast or reply. If false, a living "
           "entry keeps its port, as in ARP-P4.")
      .Default("`true`");
  section.AddChoice("repair", repair, kinds, "What a switch does when it lacks an entry.");
  section
      .Add("repair_interval", repairInterval, 1us, 1h,
           "The wait before a repair is tried again; it doubles each time.")
      .Only("with `distributed` or `path-fail` repair", repairs);
  section
      .Add("repair_buffer", repairBuffer, 0, 100'000,
           "The frames that a switch holds for each repair under way.")
      .Only("with `distributed` or `path-fail` repair", repairs);
  section.Add("hello_interval", helloInterval, 1us, kLongestTime,
              "The time between HELLO frames on each port.");
  section.Add("hello_misses", helloMisses, 2, 1000,
              "A neighbour that is silent for this many intervals is dead.");
}

}  // namespace weft
