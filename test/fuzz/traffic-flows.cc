#include "entry.h"
#include "settings/text/text-file.h"
#include "traffic/formats/flow-list.h"

void Fuzz(std::string_view bytes) {
  using namespace weft;
  HostDirectory hosts;
  hosts.count = 40;
  hosts.find = hosts.findLoosely = [](const std::string& name) -> std::optional<uint32_t> {
    if (name.size() != 2 || name[0] != 'h') return std::nullopt;
    return name[1] & 31;
  };
  hosts.named = [](const std::string&) -> uint32_t { throw std::invalid_argument("unknown host"); };
  if (bytes.size() % 4 == 0) hosts.numbered = {{0, HostDirectory::kSwitch}, {1, 0}, {2, 1}, {3, 2}};
  Warnings warnings;
  const FlowList list =
      ParseFlowList(DecodeText(bytes, "f"), "f", hosts, bytes.size() % 3 == 0 ? "us" : "", 1000, warnings);
  Require(list.flows.size() <= 1000 && !list.format.empty());
  for (const Flow& flow : list.flows) {
    Require(flow.source < hosts.count && flow.destination < hosts.count && flow.source != flow.destination);
    Require(flow.start >= 0s && flow.start <= kLongestTime && flow.profile < list.variants.size());
    Require(flow.size == kEndless || (flow.size > 0 && flow.size <= kLargestFlow.count));
  }
}
