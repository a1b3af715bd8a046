#include "hosts/ns3/ns3-attributes.h"

#include <fmt/format.h>
#include <ns3/boolean.h>
#include <ns3/config.h>
#include <ns3/double.h>
#include <ns3/string.h>
#include <ns3/type-id.h>
#include <ns3/uinteger.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "engine/event-loop.h"
#include "hosts/tcp/congestion-control.h"

namespace weft {
namespace {

template <class Test>
std::vector<std::string> TypeNames(Test wanted) {
  std::vector<std::string> names;
  for (uint16_t i = 0; i < ns3::TypeId::GetRegisteredN(); ++i) {
    if (wanted(ns3::TypeId::GetRegistered(i))) names.push_back(ns3::TypeId::GetRegistered(i).GetName());
  }
  return names;
}

/// Throws std::invalid_argument, suggesting the nearest name.
ns3::TypeId::AttributeInformation FindAttribute(const std::string& fullName) {
  const size_t split = fullName.rfind("::");
  const std::string name = fullName.substr(split == std::string::npos ? 0 : split + 2);
  std::vector<std::string> all;
  std::vector<std::string> namesakes;
  for (uint16_t i = 0; i < ns3::TypeId::GetRegisteredN(); ++i) {
    const ns3::TypeId type = ns3::TypeId::GetRegistered(i);
    for (size_t j = 0; j < type.GetAttributeN(); ++j) {
      if (all.emplace_back(type.GetAttributeFullName(j)) == fullName) return type.GetAttribute(j);
      if (type.GetAttribute(j).name == name) namesakes.push_back(all.back());
    }
  }
  throw std::invalid_argument(fmt::format("ns-3 has no attribute {}{}", Quoted(fullName),
                                          Suggest(fullName, namesakes.empty() ? all : namesakes)));
}

/// ns-3 aborts on some values that it cannot read, so a child process tries first.
bool Takes(const ns3::AttributeChecker& checker, const std::string& value) {
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    close(STDOUT_FILENO);
    close(STDERR_FILENO);
    std::set_terminate([] { _exit(1); });
    _exit(checker.CreateValidValue(ns3::StringValue(value)) ? 0 : 1);
  }
  int status = 1;
  if (child < 0 || waitpid(child, &status, 0) < 0)
    throw std::system_error(errno, std::generic_category(), "cannot check an attribute");
  return status == 0;
}

/// How many doubling timeouts outlast `span`.
uint64_t RetriesFor(Duration span, Duration first, Duration longest) {
  uint64_t retries = 1;
  for (Duration waited{0}; waited < span; waited += first, first = std::min(2 * first, longest)) ++retries;
  return retries;
}

}  // namespace

std::string Ns3CongestionControl(const std::string& name) {
  if (name == "newreno") return "ns3::TcpNewReno";
  if (name == "cubic") return "ns3::TcpCubic";
  if (name == "dctcp") return "ns3::TcpDctcp";
  const ns3::TypeId base = ns3::TypeId::LookupByName("ns3::TcpCongestionOps");
  std::vector<std::string> known =
      TypeNames([&](ns3::TypeId type) { return type.IsChildOf(base) && type.HasConstructor(); });
  for (const std::string& spelling : {name, "ns3::" + name}) {
    if (std::count(known.begin(), known.end(), spelling) > 0) return spelling;
  }
  known.insert(known.end(), CongestionControl::Names().begin(), CongestionControl::Names().end());
  throw std::invalid_argument(fmt::format("tcp: {} is not known{}", Quoted(name), Suggest(name, known)));
}

void CheckNs3Attribute(const Ns3Attribute& attribute) {
  const auto information = Blaming(attribute.place, [&] { return FindAttribute(attribute.name); });
  if (attribute.name.rfind("weft::", 0) == 0 && !information.accessor->HasGetter())
    throw InputError(attribute.place,
                     attribute.name + " is for ns-3 programs; a scenario has a key for that setting");
  if ((information.flags & ns3::TypeId::ATTR_CONSTRUCT) == 0 || !information.accessor->HasSetter()) {
    throw InputError(attribute.place, attribute.name + " has no default that can be set");
  }
  if (Takes(*information.checker, attribute.value)) return;
  throw InputError(attribute.place,
                   fmt::format("{} does not take {}; its type is {}", attribute.name, Quoted(attribute.value),
                               information.checker->GetUnderlyingTypeInformation()));
}

Ns3Defaults::Ns3Defaults(const HostSettings& settings) {
  using ns3::BooleanValue;
  using ns3::UintegerValue;
  const auto time = [](Duration value) { return ns3::TimeValue(ToTime(value)); };
  const auto type = [](const std::string& name) { return ns3::TypeIdValue(ns3::TypeId::LookupByName(name)); };
  const uint64_t mss = settings.mss->count;

  Set("ns3::TcpL4Protocol::SocketType", type(Ns3CongestionControl(settings.tcp)));
  Set("ns3::TcpL4Protocol::RecoveryType", type("ns3::TcpClassicRecovery"));
  Set("ns3::TcpSocket::SegmentSize", UintegerValue(mss));
  // The send buffer is what bounds the data in flight: ns-3.37 crashes if they exactly fill the receive
  // window.
  Set("ns3::TcpSocket::SndBufSize", UintegerValue(settings.window->count / mss * mss));
  Set("ns3::TcpSocket::RcvBufSize", UintegerValue(settings.window->count + 2 * mss + 65536));
  Set("ns3::TcpSocket::InitialCwnd", UintegerValue(settings.initialWindow));
  Set("ns3::TcpSocket::DelAckCount", UintegerValue(settings.ackEvery));
  Set("ns3::TcpSocket::DelAckTimeout", time(settings.ackDelay));
  Set("ns3::TcpSocket::ConnTimeout", time(*settings.synTimeout));
  Set("ns3::TcpSocket::ConnCount",
      UintegerValue(std::min<uint64_t>(RetriesFor(settings.giveUp, *settings.synTimeout, kLongestTime), 30)));
  Set("ns3::TcpSocket::DataRetries", UintegerValue(RetriesFor(settings.giveUp, *settings.minRto, 60s)));
  Set("ns3::TcpSocketBase::MinRto", time(*settings.minRto));
  Set("ns3::TcpSocketBase::ClockGranularity", time(*settings.minRto));
  Set("ns3::RttEstimator::InitialEstimation", time(0s));
  // Timestamps tick in milliseconds, too slowly to time a data centre.
  Set("ns3::TcpSocketBase::Timestamp", BooleanValue(false));
  // ns-3 searches its sockets one by one, so they must not linger in TIME-WAIT.
  Set("ns3::TcpSocketBase::MaxSegLifetime", ns3::DoubleValue(ToSeconds(*settings.minRto) / 100));
  if (settings.ecn == true) Set("ns3::TcpSocketBase::UseEcn", ns3::StringValue("On"));
  Set("ns3::TcpCubic::HyStart", BooleanValue(false));
  Set("ns3::TcpDctcp::DctcpShiftG", ns3::DoubleValue(settings.dctcpGain));

  Set("ns3::ArpL3Protocol::RequestJitter", ns3::StringValue("ns3::ConstantRandomVariable[Constant=0]"));
  Set("ns3::ArpCache::AliveTimeout", time(settings.arpReachable));
  Set("ns3::ArpCache::WaitReplyTimeout", time(settings.arpRetry));
  Set("ns3::ArpCache::MaxRetries", UintegerValue(kArpRequestLimit - 1));
  Set("ns3::ArpCache::DeadTimeout", time(0s));
  Set("ns3::ArpCache::PendingQueueSize", UintegerValue(kArpQueueLimit));
  Set("ns3::Ipv4L3Protocol::DefaultTtl", UintegerValue(settings.ttl));
  Set("ns3::Ipv4::IpForward", BooleanValue(false));

  for (const Ns3Attribute& attribute : settings.ns3.attributes)
    Set(attribute.name, ns3::StringValue(attribute.value));
}

Ns3Defaults::~Ns3Defaults() {
  for (auto each = m_before.rbegin(); each != m_before.rend(); ++each)
    ns3::Config::SetDefaultFailSafe(each->first, *each->second);
}

void Ns3Defaults::Set(const std::string& name, const ns3::AttributeValue& value) {
  m_before.emplace_back(name, FindAttribute(name).initialValue);
  ns3::Config::SetDefault(name, value);
}

}  // namespace weft
