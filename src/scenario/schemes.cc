#include "scenario/schemes.h"

#include <algorithm>

#include "arppath/arp-path.h"
#include "arppath/hybrid/hybrid.h"
#include "balancing/ecmp.h"
#include "bridging/spanning-tree.h"
#include "routing/distance-vector.h"
#include "routing/link-state.h"
#include "sdn-controller/sdn-schemes.h"
#include "slickflow/source-routing.h"
#include "virtual-mac/virtual-mac.h"

namespace weft {
namespace {

template <class Kind>
std::shared_ptr<Scheme> Make() {
  return std::make_shared<Kind>();
}

std::vector<RegisteredScheme>& Registry() {
  static std::vector<RegisteredScheme> schemes{
      {"arp-path", Make<ArpPath>},
      {"ecmp", Make<Ecmp>},
      {"stp", [] { return std::make_shared<SpanningTree>(false); }},
      {"rstp", [] { return std::make_shared<SpanningTree>(true); }},
      {"link-state", Make<LinkStateRouting>},
      {"distance-vector", Make<DistanceVectorRouting>},
      {"openflow", Make<of::OpenFlowScheme>},
      {"sdn-learning", Make<sdn::SdnLearning>},
      {"sdn-reactive", Make<sdn::SdnReactive>},
      {"sdn-proactive", Make<sdn::SdnProactive>},
      {"hybrid", Make<Hybrid>},
      {"virtual-mac", Make<sdn::VirtualMac>},
      {"encoded-path", [] { return std::make_shared<slickflow::SourceRouting>(0); }},
      {"slickflow", [] { return std::make_shared<slickflow::SourceRouting>(1); }},
  };
  return schemes;
}

}  // namespace

const std::vector<RegisteredScheme>& Schemes() { return Registry(); }

void RegisterScheme(RegisteredScheme scheme) {
  const std::string& name = scheme.name;
  if (name.empty() || name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") != std::string::npos) {
    throw std::invalid_argument("a scheme's name has only lower-case letters, digits and hyphens: " +
                                Quoted(name));
  }
  const auto sameName = [&](const RegisteredScheme& other) { return other.name == name; };
  if (name == "scheme" || std::any_of(Schemes().begin(), Schemes().end(), sameName)) {
    throw std::invalid_argument("the name " + Quoted(name) + " is taken");
  }
  Registry().push_back(std::move(scheme));
}

}  // namespace weft
