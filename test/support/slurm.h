#pragma once

#include <pwd.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <list>

#include "support/mock-controller.h"
#include "support/study.h"

namespace weft::test {

constexpr const char* kSlurmConfiguration = R"(ClusterName=test
SlurmctldHost={host}({address})
SlurmctldPort={controller}
SlurmdPort={node}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmUser={user}
SlurmdUser={user}
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/node.pid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=500
SlurmdParameters=config_overrides
ReturnToService=2
SchedulerParameters=batch_sched_delay=0,sched_interval=1{scheduling}
{limit}
NodeName=node NodeHostname={host} NodeAddr={address} CPUs=4 RealMemory=4000
PartitionName=usual Nodes=node Default=YES
PartitionName=held Nodes=node State=DOWN
)";

constexpr const char* kOwnAddress = "getent ahostsv4 $(uname -n) | head -n 1";

/// A real cluster of one node on loopback, with the test's own daemons.
template <class Base>
class OnSlurm : public Base {
 protected:
  void SetUp() override {
    REQUIRE_JUDGE("sh", "-c", "command -v sbatch && test -x /usr/sbin/slurmctld -a -x /usr/sbin/slurmd");
    // The daemons trust everyone, and listen at the address of the machine's name.
    if (Execute({"sh", "-c", kOwnAddress}).out.rfind("127.", 0) != 0) {
      SKIP_FOR_LACK_OF("a host name whose address is on loopback");
    }
  }

  void Start(const std::string& limit, const std::string& scheduling = "") {
    const std::string host = Execute({"uname", "-n"}).out;
    const auto [controller, node] = FreePorts();
    const std::string text =
        fmt::format(kSlurmConfiguration, fmt::arg("host", host.substr(0, host.find_first_of(".\n"))),
                    fmt::arg("address", Split(Execute({"sh", "-c", kOwnAddress}).out).at(0)),
                    fmt::arg("controller", controller), fmt::arg("node", node),
                    fmt::arg("user", getpwuid(geteuid())->pw_name), fmt::arg("folder", m_state.Path()),
                    fmt::arg("limit", limit), fmt::arg("scheduling", scheduling));
    setenv("SLURM_CONF", m_state.Write("slurm.conf", text).c_str(), 1);
    for (const char* name : {"state", "spool"}) std::filesystem::create_directory(m_state / name);
    m_daemons.emplace_front(StudyTest::Words{"/usr/sbin/slurmctld", "-D"}, m_state.Path());
    m_daemons.emplace_front(StudyTest::Words{"/usr/sbin/slurmd", "-D", "-N", "node"}, m_state.Path());
    ASSERT_TRUE(Eventually([] {
      return Execute({"sinfo", "-h", "-p", "usual", "-o", "%t"}).out == "idle\n";
    }));
  }

  void TearDown() override {
    if (!m_daemons.empty() && !Queue().empty()) {
      Execute({"scancel", "--me"});
      Drain();
    }
    for (Process& daemon : m_daemons) daemon.Signal(SIGTERM);
    for (Process& daemon : m_daemons) {
      const Finished done = daemon.Wait();
      if (testing::Test::HasFailure()) std::fputs(done.err.c_str(), stderr);
    }
    unsetenv("SLURM_CONF");
  }

  static std::string Queue(const std::string& format = "%i") {
    return Execute({"squeue", "--noheader", "--array", "--sort=i", "-o", format}).out;
  }
  static void Drain() {
    EXPECT_TRUE(Eventually([] { return Queue().empty(); }));
  }
  static void Release() {
    EXPECT_EQ(Execute({"scontrol", "update", "partition=held", "state=up"}).status, 0);
  }

 private:
  /// Two ports of loopback that are free now.
  static std::array<int, 2> FreePorts() {
    const std::array<of::Socket, 2> held{ListenAnywhere(), ListenAnywhere()};
    return {PortOf(held[0]), PortOf(held[1])};
  }

  TempFolder m_state;
  std::list<Process> m_daemons;
};

}  // namespace weft::test
