// run.json: what made a run, and what it cost.

#include <ns3/simulator.h>

#include <fstream>

#include "report/folder/digest.h"
#include "report/io/run-summary.h"
#include "run/code-id.h"
#include "run/results/results.h"
#include "run/version.h"

namespace weft {
namespace {

/// getrusage would include the peak of the process that started this one.
Json PeakMemory() {
  std::ifstream status("/proc/self/status");
  uint64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:" && status >> kibibytes) return kibibytes * 1024;
  }
  return {};
}

void WriteFacts(const std::string& scheduler, double wallSeconds, const Json& threads,
                const std::string& folder) {
  // Before the program's code is read, which brings all of it into memory.
  const Json peak = PeakMemory();
  Json facts{{"version", Version()},
             {"ns3_version", Ns3Version()},
             {"code_id", CodeId()},
             {"scheduler", scheduler},
             {"wall_s", wallSeconds},
             {"peak_memory_bytes", peak},
             {"events", ns3::Simulator::GetEventCount()}};
  facts.update(threads);
  facts["seal"] = kSealTag;
  WriteFile(folder + "/run.json", Sealed(facts.dump(2) + '\n'));
}

}  // namespace

void WriteRunFacts(const std::string& scheduler, double wallSeconds, const std::string& folder) {
  WriteFacts(scheduler, wallSeconds, {{"threads", 1}}, folder);
}

void WriteRunFacts(const Simulation& simulation, const std::string& scheduler, double wallSeconds,
                   const std::string& folder) {
  const ThreadPlan& plan = simulation.Threads();
  Json threads{{"threads", plan.threads}};
  if (!plan.whyFewer.empty()) threads["threads_note"] = plan.Explain();
  if (const WindowLoop::Work work = simulation.SharedWork(); plan.threads > 1) {
    threads["parts"] = {{"rounds", work.rounds},
                        {"shared_rounds", work.shared},
                        {"shared_s", work.sharedTime.count()},
                        {"critical_events", work.critical},
                        {"deferred_actions", work.deferred}};
  }
  WriteFacts(scheduler, wallSeconds, threads, folder);
}

}  // namespace weft
