// Warnings name the real cause of a failed flow, and the setting that they name does help.

#include "support/samples.h"

namespace weft::test {
namespace {

using testing::AllOf;
using testing::Not;

std::string WarningsBeforeRun(const std::string& scenario, const Sets& sets = {}) {
  return WarningsOf(ReadWith(scenario, "", sets));
}

std::string CutRing(int switches, const char* scheme, const char* cut = "['s1', 's2']") {
  return fmt::format(
      "topology = {{kind = 'ring', switches = {}}}\nforwarding.scheme = '{}'\n"
      "event = [{{at = '1s', link_down = {}}}]\n"
      "traffic = [{{kind = 'ping', from = 'h1', to = 'h2', start = '120s'}}]",
      switches, scheme, cut);
}

void ExpectQuietSuccess(const Results& run) {
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_EQ(run.warnings, "");
}

TEST(Messages, AnExpiredTimeToLiveIsNotCalledALoop) {
  for (const char* scheme : {"link-state", "distance-vector"}) {
    SCOPED_TRACE(scheme);
    const std::string ring = CutRing(5, scheme);
    EXPECT_THAT(WarningsBeforeRun(ring, {"hosts.ttl=5"}),
                AllOf(HasSubstr("s.toml:3: after the event at 1s"), HasSubstr("crosses 5 routers"),
                      HasSubstr("set hosts.ttl to 6 or more")));
    const Results run = Simulate(ring, {"hosts.ttl=5"});
    EXPECT_THAT(run.warnings, AllOf(HasSubstr("lost 1 packet, which ran out of time to live; the path from"),
                                    Not(HasSubstr("loop")), Not(HasSubstr("unreachable"))));
    EXPECT_EQ(run["/frames/dropped/ttl_expired"], 1);
    EXPECT_EQ(run["/frames/dropped/loop"], 0);
    ExpectQuietSuccess(Simulate(ring, {"hosts.ttl=6"}));
  }
  EXPECT_THAT(WarningsBeforeRun(CutRing(100, "link-state")), HasSubstr("set hosts.ttl to 101 or more"));
}

TEST(Messages, APacketThatCirclesBetweenRoutersIsStillALoop) {
  const Results run = Simulate(
      "topology = {kind = 'line', switches = 3}\nhosts.arp = 'static'\nduration = '1.1s'\n"
      "forwarding = {scheme = 'distance-vector', distance-vector = {poisoned_reverse = false}}\n"
      "event = [{at = '1s', link_down = ['s2', 's3']}]\n"
      "traffic = [{kind = 'udp', from = 'h1', to = 'h3', rate = '50Mbps', start = '0.99s'}]");
  EXPECT_GT(run["/frames/dropped/loop"], 0);
  EXPECT_EQ(run["/frames/dropped/ttl_expired"], 0);
  EXPECT_THAT(run.warnings, HasSubstr("the link_down at 1s left no path between the two hosts"));
}

TEST(Messages, CostsCanMakeAPathTooLong) {
  const std::string ring =
      "topology = {kind = 'ring', switches = 24, overrides = [['s1', 's2', {cost = 100000000}]]}\n"
      "duration = '1s'";
  EXPECT_THAT(WarningsBeforeRun(ring, {"forwarding.scheme=link-state", "hosts.ttl=20"}),
              HasSubstr("set hosts.ttl to 25 or more"));
  EXPECT_THAT(WarningsBeforeRun(ring, {"forwarding.scheme=rstp"}), HasSubstr("23 hops wide"));
}

TEST(Messages, ATreeIsCheckedAsTheEventsLeaveIt) {
  const std::string ring = CutRing(22, "rstp", "['s1', 's22']");
  const Results run = Simulate(ring, {"traffic.1.to=h22"});
  EXPECT_THAT(run.warnings, AllOf(HasSubstr("after the event at 1s, the network is 21 hops wide"),
                                  HasSubstr("waited for ARP; the network is 21 hops wide"),
                                  HasSubstr("21s is enough for forwarding.rstp.max_age")));
  ExpectQuietSuccess(Simulate(ring, {"traffic.1.to=h22", "forwarding.rstp.max_age=21s"}));

  EXPECT_THAT(WarningsBeforeRun(CutRing(22, "rstp", "{random = 1}")), HasSubstr("21 hops wide"));
  const std::string whole = "topology = {kind = 'ring', switches = 23}\nforwarding.scheme = 'rstp'\n";
  EXPECT_THAT(WarningsBeforeRun(whole + "event = [{at = '1s', switch_down = 's9'}]"),
              HasSubstr("21 hops wide"));
  // Two cuts at one instant leave two short lines, and the long one never exists.
  EXPECT_EQ(WarningsBeforeRun(whole + "event = [{at = '1s', link_down = ['s1', 's2']}, "
                                      "{at = '1s', link_down = ['s12', 's13']}]"),
            "");
}

TEST(Messages, OtherLimitsAreCheckedAfterACutToo) {
  EXPECT_THAT(WarningsBeforeRun(CutRing(9, "distance-vector"), {"forwarding.distance-vector.infinity=8"}),
              HasSubstr("set forwarding.distance-vector.infinity to 9 or more"));
  ExpectQuietSuccess(Simulate(CutRing(9, "distance-vector"), {"forwarding.distance-vector.infinity=9"}));
  const Sets wide{"forwarding.encoded-path.label_bits=8"};
  EXPECT_THAT(Simulate(CutRing(16, "encoded-path"), wide).warnings,
              AllOf(HasSubstr("after the event at 1s, a path from"), HasSubstr("has 15 hops"),
                    HasSubstr("1 of 1 flows failed")));
}

TEST(Messages, ALockMustOutlastTheSlowestCopy) {
  const std::string ring =
      "duration = '60s'\ntopology = {kind = 'ring', switches = 3, overrides = [['s1', 's2', {delay = "
      "'1.3s'}]]}\n"
      "traffic = [{kind = 'ping', from = 'h1', to = 'h2'}]";
  for (const std::string scheme : {"arp-path", "hybrid"}) {
    const std::string chosen = "forwarding.scheme=" + scheme;
    const std::string key = "forwarding." + scheme + ".lock_time";
    EXPECT_THAT(WarningsBeforeRun(ring, {chosen}), HasSubstr("set " + key + " to 2s or more"));
    EXPECT_THAT(WarningsBeforeRun(ring, {chosen, key + "=1.29s"}), HasSubstr(key));
    ExpectQuietSuccess(Simulate(ring, {chosen, key + "=1.31s"}));
  }
  // With no loop there is no second copy, and with static ARP no broadcast.
  EXPECT_EQ(WarningsBeforeRun(ring, {"topology.kind=line"}), "");
  EXPECT_EQ(WarningsBeforeRun(ring, {"hosts.arp=static"}), "");

  // 1,000 full frames take 1.23 s at 10 Mb/s.
  const std::string deep =
      "topology = {kind = 'leaf-spine', rate = '10Mbps', queue = '1000p'}\n"
      "traffic = [{pattern = 'permutation', size = '10MB'}]";
  EXPECT_THAT(WarningsBeforeRun(deep),
              AllOf(HasSubstr("full queue can come 1.3s"), HasSubstr("topology.queue")));
  EXPECT_EQ(WarningsBeforeRun(deep, {"topology.queue=800p"}), "");
  EXPECT_EQ(WarningsBeforeRun(deep, {"traffic.1.size=1kB"}), "");
}

TEST(Messages, DatagramsThatWaitedForArpAreNotBlamedOnQueues) {
  const std::string line =
      "topology = {kind = 'line', switches = 2, delay = '1ms'}\n"
      "traffic = [{kind = 'udp', from = 'h1', to = 'h2', size = '1MB'}]";
  for (const char* stack : {"hosts.stack=light", "hosts.stack=ns3"}) {
    const Results run = Simulate(line, {stack, "format=1"});
    EXPECT_THAT(run.warnings,
                AllOf(HasSubstr("lost 388 packets, of which 387 waited for ARP and 1 found a full queue"),
                      HasSubstr("hosts.arp = \"static\"")));
  }
  ExpectQuietSuccess(Simulate(line, {"hosts.arp=static", "forwarding.scheme=ecmp"}));
}

struct TroubleCase {
  Sets sets;
  std::string says;
  Sets cure;
};

TEST(Messages, EachCauseNamesASettingThatCuresIt) {
  const std::string ring =
      "topology = {kind = 'ring', switches = 4}\nforwarding.scheme = 'ecmp'\nhosts.arp = 'static'\n"
      "traffic = [{kind = 'udp', from = 'h1', to = 'h2', size = '1MB', rate = '100Mbps'}]";
  const std::string slow = "topology.overrides=[['s1', 's2', {rate = '50Mbps'}]]";
  const std::string cut = "event=[{at = '10ms', link_down = ['s1', 's2']}]";
  const std::string tcp = "traffic=[{from = 'h1', to = 'h2', size = '10MB'}]";
  const std::string ping = "traffic=[{kind = 'ping', from = 'h1', to = 'h2'}]";
  const std::vector<TroubleCase> cases{
      {{slow}, "found a full queue; raise topology.queue", {"topology.queue=1000p"}},
      {{"topology.loss=0.1"}, "random loss; lower topology.loss", {"topology.loss=0"}},
      {{tcp, cut, "hosts.give_up=20ms"},
       "not yet recovered from the link_down at 10ms; shorten its timers in [forwarding.ecmp]",
       {"forwarding.ecmp.reroute_delay=1ms"}},
      {{tcp, "event=[{at = '10ms', switch_down = 's2'}]"},
       "the switch_down at 10ms left no path",
       {"event=[]"}},
      {{ping, "topology.delay=1s", "hosts.arp=dynamic"}, "raise hosts.arp_retry", {"hosts.arp_retry=3s"}},
      {{ping, "topology.delay=1s", "hosts.give_up=5s"}, "longer than hosts.give_up", {"hosts.give_up=7s"}},
      {{ping, "forwarding.scheme=stp", "forwarding.cold_start=true"},
       "had not yet converged",
       {"forwarding.cold_start=false"}},
      {{ping, "forwarding.scheme=sdn-proactive", "acl=[{action = 'drop', src = '10.0.0.1'}]"},
       "matched a rule that drops",
       {"acl=[]"}},
      {{ping, "traffic.1.start=1s", "forwarding.scheme=sdn-reactive",
        "event=[{at = '0.5s', controller_down = true}]"},
       "the controller had been down since the controller_down at 500ms",
       {"event=[]"}},
      {{tcp, cut, "forwarding.scheme=arp-path", "hosts.arp=dynamic", "forwarding.arp-path.repair=none",
        "hosts.give_up=1s"},
       "does not promise to recover from the link_down at 10ms",
       {"forwarding.arp-path.repair=distributed"}},
  };
  for (TroubleCase each : cases) {
    SCOPED_TRACE(each.says);
    EXPECT_THAT(Simulate(ring, each.sets).warnings,
                AllOf(HasSubstr("1 of 1 flows failed"), HasSubstr(each.says)));
    each.sets.insert(each.sets.end(), each.cure.begin(), each.cure.end());
    ExpectQuietSuccess(Simulate(ring, each.sets));
  }
}

TEST(Messages, TheEventThatIsNamedIsTheOneThatDidTheHarm) {
  const std::string ring =
      "topology = {kind = 'ring', switches = 4}\ntraffic = [{kind = 'ping', from = 'h1', to = 'h2', start = "
      "'2s'}]";
  const std::string udp = "traffic=[{kind = 'udp', from = 'h1', to = 'h2', size = '300kB', rate = '1Mbps'}]";
  const std::string cut = "event=[{at = '1s', link_down = ['s1', 's2']}, ";
  for (const auto& [sets, says] : std::vector<std::pair<Sets, std::string>>{
           {{"topology.kind=line", "forwarding.scheme=ecmp", udp,
             cut + "{at = '2s', link_up = ['s1', 's2']}]"},
            "the link_down at 1s left no path"},
           {{"topology.kind=line", cut + "{at = '4.5s', link_up = ['s1', 's2']}]"},
            "the link_down at 1s left no path"},
           {{"forwarding.scheme=sdn-reactive",
             "event=[{at = '0.5s', controller_down = true}, {at = '4.5s', controller_up = true}]"},
            "down since the controller_down at 500ms"},
           {{"forwarding.scheme=link-state", udp, cut + "{at = '1.05s', link_cost = ['s3', 's4'], cost = 2}]",
             "event.1.silent=true"},
            "not yet recovered from the link_down at 1s"},
           {{"forwarding.scheme=stp", cut + "{at = '1.5s', link_down = ['h4', 's4']}]"},
            "not yet recovered from the link_down at 1s"},
           {{"forwarding.scheme=openflow", "rule=[{flow = 'ip,actions=flood'}]", cut + "]"},
            "perhaps because of rules that do not forward ARP"},
           {{"forwarding.scheme=openflow", cut + "]"}, "nothing tells the switches how to forward"},
           {{"forwarding.scheme=sdn-proactive", "topology.kind=line",
             "topology.overrides=[['s1', 's2', {loss = 1}]]"},
            "every path crosses a link with heavy loss"},
           {{"forwarding.scheme=openflow", "topology.kind=line", "hosts.arp=static",
             "rule=[{flow = 'ip,actions=mod_nw_ttl:1,dec_ttl,flood'}]"},
            "ran out of time to live; check the rules"}}) {
    EXPECT_THAT(Simulate(ring, sets).warnings, HasSubstr(says));
  }
}

TEST(Messages, AFlowIsNotBlamedForTheLossesOfOthers) {
  const Results run = Simulate(
      "topology = {kind = 'custom', hosts = ['a', 'b', 'c', 'd'], links = [['a', 's'], ['b', 's'], "
      "['c', 's'], ['d', 't']]}\nforwarding.scheme = 'ecmp'\nhosts.arp = 'static'\n"
      "traffic = [{kind = 'ping', from = 'a', to = 'd'}, {kind = 'udp', from = 'a', to = 'c', size = '1MB'},"
      "{kind = 'udp', from = 'b', to = 'c', size = '1MB'}]");
  EXPECT_THAT(run.warnings,
              AllOf(HasSubstr("3 of 3 flows failed; flow 2, from \"a\" to \"c\", lost"),
                    HasSubstr("1 of them failed in another way; in flow 1 nothing from \"a\" "
                              "reached \"d\": it lost 1 packet, which reached a switch that had "
                              "no route; the topology has no path")));
}

}  // namespace
}  // namespace weft::test
