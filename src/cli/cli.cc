#include "cli/cli.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/reference/command-line.h"
#include "run/thread-plan.h"
#include "run/version.h"
#include "settings/error.h"
#include "settings/text/words.h"

namespace weft {
namespace {

using Command = int (*)(const cli::Arguments&);

void DeclareStudies(CLI::App& sweep, CLI::App& report, CLI::App& task, cli::Arguments& arguments) {
  constexpr int kMostJobs = 100'000;
  sweep.add_option("--out", arguments.out, "The folder for the results; by default results/NAME")
      ->type_name("DIR");
  sweep
      .add_option("--jobs", arguments.jobs,
                  "How many runs to make at the same time; by default one for each core")
      ->type_name("N")
      ->check(CLI::Range(1, kMostJobs).description(""));
  sweep
      .add_option("--on", arguments.on, "Run on this machine, or submit a Slurm job array and return at once")
      ->type_name("PLACE")
      ->check(CLI::IsMember({"local", "slurm"}));
  sweep
      .add_option("--shard", arguments.shard,
                  "Divide the runs into N parts, and make only part I, counted from 1")
      ->type_name("I/N");
  sweep.add_flag("--force", arguments.force, "Make every run again, even if it is finished");

  report
      .add_option("DIR", arguments.folders, "The folder of a run or of a sweep, or a folder that holds runs")
      ->required()
      ->type_name("");
  report
      .add_option("--out", arguments.out,
                  "The folder for the report; by default the folder of the one run or sweep, or else a new "
                  "folder in results/")
      ->type_name("DIR");
  report
      .add_option("--jobs", arguments.jobs, "How many threads read the results; by default one for each core")
      ->type_name("N")
      ->check(CLI::Range(1, kMostJobs).description(""));
  report.add_flag("--force", arguments.force, "Replace an earlier report in --out");

  task.add_option("SUBMISSION", arguments.out)->required();
  task.add_option("SHARD", arguments.shard)->required();
}

void DeclareReference(CLI::App& reference, cli::Arguments& arguments) {
  CLI::Option* schema = reference.add_flag("--schema", arguments.schema,
                                           "Print a JSON Schema of scenarios instead, for an editor");
  CLI::Option* man =
      reference.add_flag("--man", arguments.man, "Print the man page instead")->excludes(schema);
  reference
      .add_option("--completion", arguments.completion, "Print the completion script for a shell instead")
      ->type_name("SHELL")
      ->check(CLI::IsMember(cli::CompletedShells()))
      ->excludes(schema, man);
}

/// Scripts read the first line.
std::string VersionText() {
  const std::string library = Ns3Library();
  return fmt::format("weft {}\nns-{}{}", Version(), Ns3Version(),
                     library.empty() ? "" : ", loaded from " + library);
}

/// Sets `chosen` when the parser meets a command.
void Declare(CLI::App& app, cli::Arguments& arguments, Command& chosen) {
  app.name("weft");
  app.description("Weft compares ways to forward frames in a looped Ethernet fabric.");
  app.set_version_flag("--version", VersionText, "Print the versions of Weft and of ns-3, and exit");
  app.require_subcommand(1);
  const auto add = [&](const char* name, const char* help, Command command) {
    return app.add_subcommand(name, help)->callback([&chosen, command] { chosen = command; });
  };
  CLI::App* run = add("run", "Simulate a scenario and write a folder of results", cli::Run);
  CLI::App* check = add("check", "Check a scenario, and print it with every default filled in", cli::Check);
  CLI::App* topo =
      add("topo", "Count the nodes and links of a scenario's topology, and measure its paths", cli::Topo);
  CLI::App* analyze = add(
      "analyze", "Compute header sizes, table sizes, link loads and fair shares without simulating packets",
      cli::Analyze);
  CLI::App* sweep =
      add("sweep", "Run every combination in a scenario's [sweep], and compare the results", cli::Sweep);
  CLI::App* report = add("report", "Make tables, plots and an HTML report from finished runs", cli::Report);
  DeclareReference(*add("reference", "Print every setting, with its default and its meaning", cli::Reference),
                   arguments);

  for (CLI::App* command : {run, sweep, check, topo, analyze}) {
    command->add_option("SCENARIO", arguments.scenario, "The scenario, a TOML file")
        ->required()
        ->type_name("");
    command->add_option("--set", arguments.assignments, "Change a setting, as in traffic.1.load=0.6")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command->add_option("--seed", arguments.seed, "Short for --set seed=N")->type_name("N");
  }
  run->add_option("--out", arguments.out, "The folder for the results; by default a new folder in results/")
      ->type_name("DIR");
  run->add_flag("--force", arguments.force, "Replace an earlier run in the folder; your own files are kept");
  for (CLI::App* command : {run, sweep, report}) {
    command->add_flag("--no-report", arguments.noReport, "Make no plots and no HTML report");
    command->add_flag("--quiet", arguments.quiet, "Print only warnings and errors");
  }
  CLI::App* task = add("task", "What a Slurm task runs", cli::Task)->group("");
  DeclareStudies(*sweep, *report, *task, arguments);
  for (CLI::App* command : {run, sweep, task}) {
    command
        ->add_option("--threads", arguments.threads,
                     command == run ? "How many threads to use; by default as many as make the run faster. "
                                      "The results do not depend on it"
                                    : "How many threads each run uses; by default 1")
        ->type_name("N")
        ->check(CLI::Range(size_t{1}, ThreadPlan::kMostThreads).description(""));
  }
  run->add_option("--scheduler", arguments.scheduler,
                  "The event scheduler: Weft's own (wheel), or one of ns-3's as a check. The results do not "
                  "depend on it")
      ->type_name("NAME")
      ->check(CLI::IsMember({"wheel", "map", "heap", "calendar"}));
  for (CLI::App* command : {topo, analyze})
    command->add_flag("--json", arguments.json, "Print JSON instead of text");
  topo->add_option("--export", arguments.exportTo, "Also write the topology to a .graphml, .dot or .svg file")
      ->type_name("FILE");
}

cli::OptionFacts FactsOf(const CLI::Option& option) {
  cli::OptionFacts facts;
  for (const std::string& name : option.get_snames()) facts.names.push_back("-" + name);
  for (const std::string& name : option.get_lnames()) facts.names.push_back("--" + name);
  facts.help = option.get_description();
  facts.repeats = option.get_expected_max() > 1;
  if (option.get_expected_min() == 0) return facts;
  // The parser tells the choices only in the name of the type, as in SHELL:{bash,zsh}.
  const std::string type = option.get_type_name();
  std::string_view rest = type;
  facts.value = option.nonpositional() ? std::string(TakeUntil(rest, ':')) : option.get_name();
  TakeUntil(rest, '{');
  for (rest = TakeUntil(rest, '}'); !rest.empty();) facts.choices.emplace_back(TakeUntil(rest, ','));
  return facts;
}

cli::CommandFacts FactsOf(const CLI::App& app) {
  cli::CommandFacts facts{app.get_name(), app.get_description(), {}, {}, {}};
  for (const CLI::Option* option : app.get_options())
    (option->nonpositional() ? facts.options : facts.positionals).push_back(FactsOf(*option));
  for (const CLI::App* command : app.get_subcommands({})) {
    if (!command->get_group().empty()) facts.commands.push_back(FactsOf(*command));
  }
  return facts;
}

/// Advice for a misspelt command or flag, which the parser only calls unexpected.
void RefuseUnknown(const CLI::App& app) {
  const CLI::App& scope = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
  const std::vector<std::string> extras = app.remaining(true);
  if (extras.empty()) return;
  const bool flag = extras[0][0] == '-';
  if (!flag && &scope != &app) return;
  std::vector<std::string> known;
  for (const CLI::App* command : scope.get_subcommands({})) {
    if (!command->get_group().empty()) known.push_back(command->get_name());
  }
  for (const CLI::Option* option : scope.get_options()) {
    if (flag && option->nonpositional()) known.push_back(option->get_name());
  }
  throw InputError(
      {}, (flag ? "unknown option " : "unknown command ") + Quoted(extras[0]) + Suggest(extras[0], known));
}

int Dispatch(int argc, const char* const* argv) {
  CLI::App app;
  cli::Arguments arguments;
  Command command = nullptr;
  Declare(app, arguments, command);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    RefuseUnknown(app);
    if (argc < 2) std::cerr << app.help();
    throw InputError({}, std::string(error.what()) + "; see --help");
  }
  const int status = command(arguments);
  if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output");
  return status;
}

int Complain(const char* message, int status) {
  std::cerr << "weft: error: " << message << '\n';
  return status;
}

}  // namespace

cli::CommandFacts cli::DescribeCommandLine() {
  CLI::App app;
  Arguments arguments;
  Command command = nullptr;
  Declare(app, arguments, command);
  return FactsOf(app);
}

int Main(int argc, const char* const* argv) {
  try {
    return Dispatch(argc, argv);
  } catch (const InputError& error) {
    return Complain(error.what(), cli::kBadInput);
  } catch (const std::bad_alloc&) {
    return Complain("out of memory", cli::kFailed);
  } catch (const std::exception& error) {
    return Complain(error.what(), cli::kFailed);
  }
}

}  // namespace weft
