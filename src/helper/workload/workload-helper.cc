#include "helper/workload/workload-helper.h"

#include <fmt/format.h>
#include <ns3/ipv4.h>
#include <ns3/ipv6.h>

#include <set>

#include "helper/ns3-objects.h"
#include "traffic/formats/size-file.h"

namespace weft {
namespace {

constexpr const char* kWorkloadHelper = "weft::WorkloadHelper";

template <class T>
T ReadArgument(const std::string& text) {
  Value value;
  value.kind = Value::Kind::Text;
  value.text = text;
  value.place = {kWorkloadHelper};
  return Blaming(value.place, [&] { return Codec<T>::Read(value); });
}

SizeDistribution LoadWorkloadSizes(const std::string& name, const std::string& unitName) {
  auto source = ReadArgument<SizeSource>(name);
  if (!source.file) {
    if (!unitName.empty()) throw InputError({kWorkloadHelper}, "a unit applies only to the sizes of a file");
    return SizeDistribution::BuiltIn(source.builtIn);
  }
  std::optional<SizeUnit> unit;
  if (!unitName.empty()) unit = ReadArgument<SizeUnit>(unitName);
  Warnings warnings;
  SizeFile read =
      ParseSizeFile(source.file->Load(kLongestSizeTable), source.file->Path(), unit, std::nullopt, warnings);
  Tell(warnings);
  return std::move(read.sizes);
}

/// How a host is reached, and how fast it can send.
struct HostAccess {
  void Add(const ns3::Address& address, const ns3::Ptr<ns3::NetDevice>& device) {
    if (!ip) ip = address;
    rate = std::max(rate, RateOf(device).value_or(Rate{}));
  }

  std::optional<ns3::Address> ip;
  Rate rate;
};

HostAccess AccessOf(const ns3::Ptr<ns3::Node>& node) {
  HostAccess access;
  const auto four = node->GetObject<ns3::Ipv4>();
  for (uint32_t i = 0; four && i < four->GetNInterfaces(); ++i) {
    if (four->GetNAddresses(i) > 0 && !four->GetAddress(i, 0).GetLocal().IsLocalhost())
      access.Add(four->GetAddress(i, 0).GetLocal(), four->GetNetDevice(i));
  }
  const auto six = access.ip ? nullptr : node->GetObject<ns3::Ipv6>();
  for (uint32_t i = 0; six && i < six->GetNInterfaces(); ++i) {
    for (uint32_t j = 0; j < six->GetNAddresses(i); ++j) {
      if (six->GetAddress(i, j).GetScope() == ns3::Ipv6InterfaceAddress::GLOBAL)
        access.Add(six->GetAddress(i, j).GetAddress(), six->GetNetDevice(i));
    }
  }
  return access;
}

uint32_t WorkloadsOn(const ns3::Node& node) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < node.GetNApplications(); ++i)
    count += ns3::DynamicCast<WorkloadApplication>(node.GetApplication(i)) ? 1 : 0;
  return count;
}

}  // namespace

WorkloadHelper::WorkloadHelper(const std::string& sizes, double load, const std::string& unit)
    : WorkloadHelper(LoadWorkloadSizes(sizes, unit), load) {}

WorkloadHelper::WorkloadHelper(SizeDistribution sizes, double load)
    : m_sizes(std::move(sizes)), m_load(load) {
  if (!(load > 0 && load <= 100))
    throw InputError(
        {kWorkloadHelper},
        fmt::format(
            "the load is {}, but it must be above 0 and at most 100; 0.3 means 30% of each host's link",
            load));
  if (load > 1)
    Tell({fmt::format("{}: a load of {} is more than the hosts' links can carry; 0.3 means 30%",
                      kWorkloadHelper, load)});
  if (m_sizes.Mean() < 1) throw InputError({kWorkloadHelper}, "the mean size of a flow is below one byte");
  m_factory.SetTypeId(WorkloadApplication::GetTypeId());
}

ns3::ApplicationContainer WorkloadHelper::Install(const ns3::NodeContainer& hosts) const {
  const auto refuse = [](const ns3::Ptr<ns3::Node>& node, const char* cause) {
    return InputError({kWorkloadHelper}, fmt::format("{} {}", NameOf(node), cause));
  };
  if (hosts.GetN() < 2) throw InputError({kWorkloadHelper}, "a workload needs at least two hosts");
  const auto group =
      std::make_shared<WorkloadApplication::Group>(WorkloadApplication::Group{m_sizes, m_load});
  std::vector<ns3::Ptr<WorkloadApplication>> made;
  std::set<uint32_t> seen;
  for (uint32_t i = 0; i < hosts.GetN(); ++i) {
    const ns3::Ptr<ns3::Node> node = hosts.Get(i);
    const HostAccess access = AccessOf(node);
    if (!seen.insert(node->GetId()).second) throw refuse(node, "is among the hosts twice");
    if (!access.ip)
      throw refuse(node, "has no IP address; install the Internet stack and assign the addresses first");
    group->members.push_back({node->GetId(), *access.ip});
    if (ns3::Ipv4Address::IsMatchingType(*access.ip) !=
        ns3::Ipv4Address::IsMatchingType(group->members[0].ip))
      throw refuse(node, "and the first host do not use the same version of IP");
    ns3::DataRateValue given;
    made.emplace_back(m_factory.Create<WorkloadApplication>())->GetAttribute("LinkRate", given);
    if (given.Get().GetBitRate() > 0) continue;
    if (access.rate.bitsPerSecond == 0)
      throw refuse(node,
                   "has no link with a fixed rate; set the attribute LinkRate to the rate that the load is a "
                   "share of");
    made.back()->SetAttribute("LinkRate", ns3::DataRateValue(ns3::DataRate(access.rate.bitsPerSecond)));
  }

  ns3::ApplicationContainer applications;
  for (uint32_t i = 0; i < hosts.GetN(); ++i) {
    const uint32_t ordinal = WorkloadsOn(*hosts.Get(i));
    hosts.Get(i)->AddApplication(made[i]);
    made[i]->Join(group, i, ordinal);
    applications.Add(made[i]);
  }
  return applications;
}

}  // namespace weft
