#include "arppath/settings.h"

namespace weft {

void ArpPathSettings::Declare(Section& section, bool withController) {
  std::vector<std::string> kinds{"distributed", "path-fail", "none"};
  if (withController) kinds.emplace_back("controller");
  const auto repairs = [this] { return repair < Repair::None; };
  section.Add("lock_time", lockTime, 1ns, kLongestTime,
              "How long a broadcast locks its source address to a port. It must be longer than the delay of "
              "the slowest copy of the broadcast.");
  section.Add("learn_time", learnTime, 1ns, kLongestTime,
              "How long a switch keeps an entry after its last use.");
  section.Add("keep_unused", keepUnused,
              "If true, an entry that a broadcast made is kept for `learn_time`. If false, it expires with "
              "its lock unless a frame uses it.");
  section
      .Add("move", move,
           "If true, a host's next broadcast or reply can move its entry to another port once the lock has "
           "ended. If false, an entry keeps its port until it expires, as in ARP-P4.")
      .Default("`true`");
  section.AddChoice("repair", repair, kinds,
                    "How a switch repairs the path when it has no entry for a frame's destination.");
  section
      .Add("repair_interval", repairInterval, 1us, 1h,
           "The time before a repair is tried again. It doubles after each attempt.")
      .Only("with `distributed` or `path-fail` repair", repairs);
  section
      .Add("repair_buffer", repairBuffer, 0, 100'000,
           "How many frames a switch can hold for each repair that is in progress.")
      .Only("with `distributed` or `path-fail` repair", repairs);
  section.Add("hello_interval", helloInterval, 1us, kLongestTime,
              "The time between HELLO frames on each port.");
  section.Add(
      "hello_misses", helloMisses, 2, 1000,
      "A switch treats a neighbour as failed when nothing has come from it for this many HELLO intervals.");
}

}  // namespace weft
