// Controllers with which no session begins, and waits that must end when the user says so.

#include "openflow/openflow-scheme.h"
#include "run/simulation.h"
#include "support/mock-controller.h"
#include "support/results.h"

namespace weft::test {
namespace {

using Caller = MockServer::Caller;

const std::string kThreeSwitches = R"(
    duration = "20ms"
    topology = {kind = "line", switches = 3}
    forwarding.scheme = "openflow"
)";

std::string FailureUnder(const Sets& sets) {
  const TempFolder folder;
  const Scenario scenario = ParseScenario(kThreeSwitches, "s.toml", sets);
  Simulation simulation(scenario);
  simulation.Run(folder.Path());
  return simulation.OpenFlow()->Failure().value_or("none");
}

/// The patience is short where the server keeps the switches waiting, so a busy machine may need another try.
void ExpectFailure(const std::string& connect, const std::string& cause) {
  std::string failure;
  for (int ms = 100; ms < 30'000 && failure.find(cause) == std::string::npos; ms *= 4)
    failure = FailureUnder({connect, fmt::format("controller.patience={}ms", ms)});
  EXPECT_THAT(failure,
              testing::StartsWith("no switch completed a handshake with the controller at \"tcp:127."));
  EXPECT_THAT(failure, HasSubstr(cause));
}

void AnswerEchoes(Caller& caller, const of::Message& message) {
  if (message.As<of::EchoRequest>() != nullptr) caller.Send({of::EchoReply{}, message.xid});
}

TEST(Handshake, AFailureSaysWhatTheControllerDid) {
  ExpectFailure("controller.connect=tcp:" + FreePort(), "nothing listens there");
  const std::string web = "HTTP/1.1 400 Bad Request\r\n\r\n";
  for (const auto& [cause, bytes] : std::map<std::string, of::Octets>{
           {"it accepted the connection, but sent nothing", {}},
           {"it offers only OpenFlow 1.2 and 1.5,", {6, 0, 0, 16, 0, 0, 0, 0, 0, 1, 0, 8, 0, 0, 0, 0x48}},
           {"it refused OpenFlow 1.0 and 1.3", {4, 1, 0, 12, 0, 0, 0, 0, 0, 0, 0, 0}},
           {"it does not speak OpenFlow; it began with \"HTTP/1.1 400", {web.begin(), web.end()}},
           {"it speaks TLS", {0x15, 3, 3, 0, 2, 2, 70}},
           {"it sent only a part of a message", {4, 0, 0}},
           {"it did not answer echo requests", {4, 0, 0, 8, 0, 0, 0, 0, 4, 5, 0, 8, 0, 0, 0, 0}}}) {
    const MockServer server([&bytes = bytes](Caller& caller) { caller.Write(bytes); });
    ExpectFailure(server.Connect(), cause);
  }
  ExpectFailure(MockServer([](Caller& caller) { caller.HangUp(); }).Connect(), "it closed the connection");
  ExpectFailure(MockServer([](Caller& caller) { caller.Send(of::Hello{}); }, AnswerEchoes).Connect(),
                "never asked a switch for its features");
}

TEST(Handshake, WithoutOneARunAndASweepFailAndSayWhyFirst) {
  const TempFolder folder;
  folder.Write("s.toml",
               "topology = {kind = 'line', switches = 2}\nforwarding.scheme = 'openflow'\n"
               "traffic = [{kind = 'ping', from = 'h1', to = 'h2'}]\nduration = '4s'\n"
               "controller = {clock = 'lock-step', patience = '50ms', connect = 'tcp:" +
                   FreePort() + "'}");
  const Finished run = Weft({"run", "s.toml", "--no-report"}, folder.Path());
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.err, testing::StartsWith("weft: error: no switch completed a handshake"));
  EXPECT_THAT(run.err, HasSubstr("no switch was connected to the controller"));
  const Finished sweep = Weft({"sweep", "s.toml", "--no-report", "--set", "sweep.seed=[1]"}, folder.Path());
  EXPECT_EQ(sweep.status, 1);
  EXPECT_THAT(sweep.err, HasSubstr("failed: no switch completed a handshake"));
}

TEST(Handshake, OneSwitchIsEnoughAndNoneIsNeededWithoutAnOutsideController) {
  EXPECT_EQ(FailureUnder(MockController({}).With()), "none");
  EXPECT_EQ(FailureUnder({"forwarding.scheme=sdn-reactive"}), "none");
  int calls = 0;
  const MockServer choosy(
      [&](Caller& caller) {
        if (++calls > 1) return caller.HangUp();
        caller.Send(of::Hello{});
        caller.Send(of::FeaturesRequest{});
      },
      AnswerEchoes);
  EXPECT_EQ(FailureUnder({choosy.Connect()}), "none");
}

TEST(Handshake, ASilentControllerIsWaitedForOnceAndNotOnceForEachSwitch) {
  std::set<Caller*> asked;
  MockServer server([](Caller&) {}, [&](Caller& caller, const of::Message&) { asked.insert(&caller); });
  EXPECT_NE(FailureUnder({server.Connect(), "controller.patience=0.2s"}), "none");
  server.Stop();
  EXPECT_LT(asked.size(), 3U);
}

TEST(Handshake, TimeZeroComesAlthoughTheControllerNeverRests) {
  of::FlowMod ask;
  ask.instructions = of::Apply({of::ToController()});
  const of::PacketOut probe{of::kAny, of::kController, {of::OutputTo(of::kTable)}, of::Octets(60)};
  const MockController restless({ask, probe}, [&](MockController& self, uint64_t from, const of::PacketIn&) {
    self.Send(from, probe);
  });
  const Results run = Simulate(
      kThreeSwitches,
      restless.With({"controller.clock=real-time", "controller.patience=1s", "controller.quiet_time=5ms"}));
  EXPECT_THAT(run.warnings, HasSubstr("the run began without waiting for more"));
}

/// If a wait did not heed the observer, this would take an hour.
TEST(Handshake, EveryWaitCanBeInterrupted) {
  const MockServer silent([](Caller&) {});
  const MockController willing({});
  for (Sets sets :
       {Sets{"controller.connect=tcp:" + FreePort()}, Sets{silent.Connect()},
        willing.With({"controller.quiet_time=1min"}), willing.With({"controller.clock=real-time"})}) {
    sets.insert(sets.end(), {"controller.patience=1h", "duration=1h"});
    const TempFolder folder;
    const Scenario scenario = ParseScenario(kThreeSwitches, "s.toml", sets);
    Simulation simulation(scenario);
    int polls = 0;
    const auto until = std::chrono::steady_clock::now() + 150ms;
    simulation.Run(folder.Path(), [&](const Simulation::Progress&) {
      return std::chrono::steady_clock::now() < until || ++polls < 3;
    });
    EXPECT_EQ(simulation.GetEnding(), Simulation::Ending::Interrupted);
  }
}

}  // namespace
}  // namespace weft::test
