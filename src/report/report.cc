#include "report/report.h"

#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "report/folder/draft-folder.h"
#include "report/folder/own-files.h"
#include "report/io/files.h"
#include "report/io/quoting.h"
#include "report/io/study-sources.h"
#include "report/page/page.h"
#include "report/plots/missing-glyphs.h"
#include "report/plots/plots.h"
#include "report/run-report.h"
#include "report/statistics/comparison.h"
#include "report/statistics/study-tables.h"
#include "settings/activity.h"
#include "settings/text/text-file.h"

namespace weft {
namespace {

/// With those that [[plot]] asks for, and without those that have nothing to show.
std::vector<Figure> AllFigures(const Analysis& analysis, std::vector<Figure> figures, Warnings& warnings) {
  const Study& study = analysis.GetStudy();
  for (size_t i = 0; i < study.plots.size() && !analysis.Groups().empty(); ++i) {
    study.Check(study.plots[i]);
    Figure figure = AskedFigure(analysis, study.plots[i]);
    figure.name = fmt::format("plot-{}", i + 1);
    if (figure.series.empty()) warnings.push_back(fmt::format("no run has data for [[plot]] {}", i + 1));
    figures.insert(figures.begin() + static_cast<ptrdiff_t>(i), std::move(figure));
  }
  const auto blank = [](const Figure& figure) { return figure.series.empty(); };
  figures.erase(std::remove_if(figures.begin(), figures.end(), blank), figures.end());
  if (const std::string absent = analysis.DescribeAbsent(); !absent.empty()) {
    for (Figure& figure : figures) figure.notes.push_back(absent);
  }
  return figures;
}

/// Draws in a draft, so that whatever goes wrong costs none of the plots that are there. Returns whether the
/// folder now has all the new ones.
bool Illustrate(const Analysis& analysis, const std::vector<Figure>& figures, const std::string& overview,
                const std::string& folder, Warnings& warnings) {
  OwnFiles own(folder);
  const std::vector<std::string> earlier = own.Movable(IsPicture);
  const std::string kept = "; the earlier plots and page stay as they were";
  try {
    const DraftFolder draft(folder);
    const std::string plots = draft.Path() + "/plots";
    const std::set<std::string> missing = MissingGlyphs(figures, folder);
    const std::string problem = DrawFigures(figures, plots, missing);
    const std::vector<std::string> drawn = FilesUnder(draft.Path());
    if (!problem.empty() &&
        static_cast<size_t>(std::count_if(drawn.begin(), drawn.end(), IsPicture)) < earlier.size()) {
      warnings.push_back(problem.substr(0, problem.find(", so ")) + kept);
      return false;
    }
    WriteFile(draft.Path() + "/report.html", Page(analysis, {overview, figures, plots, problem}));
    for (const std::string& warning : own.Take(draft.Path(), IsIllustration)) warnings.push_back(warning);
    if (!problem.empty()) warnings.push_back(problem);
    if (!missing.empty()) {
      warnings.push_back(fmt::format(
          "no font on this machine has the characters {}, so the PDF plots show their Unicode numbers; "
          "install a font that has them (Debian: fonts-noto) and run `weft report`, or use the SVG plots",
          fmt::join(missing, "")));
    }
    return problem.empty();
  } catch (const std::system_error& error) {
    warnings.push_back(
        fmt::format("the plots and the page could not be written ({}){}", error.code().message(),
                    earlier.empty() ? "; " + OwnCommand({"report", folder}) + " makes them later" : kept));
    return false;
  }
}

/// Plots must not stand beside tables that they do not show. Returns where they have gone, if they had to.
std::string ReplaceTables(const Analysis& analysis, const std::string& folder, Warnings& warnings) {
  OwnFiles own(folder);
  const NamedBytes tables = StudyTables(analysis);
  const bool changed = FileBytes(folder + "/runs.csv") != tables.at("runs.csv");
  std::string aside;
  const auto setAside = [&] {
    if (!changed || own.Movable(IsPicture).empty()) return;
    aside = CreateSuperseded(folder, "plots");
    own.MoveTo(aside, own.Movable(IsIllustration));
  };
  for (const std::string& warning : own.Write(tables, changed ? IsOfReport : IsStudyTable, setAside))
    warnings.push_back(warning);
  return aside;
}

}  // namespace

void RemoveIllustrations(const std::string& folder) { OwnFiles(folder).Remove(IsIllustration); }

Warnings ReportRun(const std::string& folder, std::string_view version) {
  const Activity activity("making the plots");
  const Analysis analysis(StudyOfRun(folder, version), 1);
  Warnings warnings;
  Illustrate(analysis, AllFigures(analysis, RunFigures(analysis), warnings), DescribeRun(folder), folder,
             warnings);
  return warnings;
}

StudyReport ReportStudy(Study study, const ReportOptions& options) {
  const Activity activity("making the tables and plots");
  const Analysis analysis(std::move(study), options.threads);
  const std::vector<StudyRun>& runs = analysis.GetStudy().runs;
  StudyReport report{fmt::format("{}: {} runs", analysis.GetStudy().title, runs.size()),
                     Comparison(analysis, true).Text(), analysis.GetStudy().notes};
  const std::string aside = ReplaceTables(analysis, options.folder, report.warnings);
  std::map<std::string_view, size_t> faulty;
  for (const StudyRun& run : runs) {
    if (run.status != StudyRun::Status::Complete) ++faulty[run.StatusName()];
  }
  for (const auto& [status, count] : faulty) {
    report.warnings.push_back(
        fmt::format("{} of {} runs have the status \"{}\", and are left out of the statistics", count,
                    runs.size(), status));
  }
  bool illustrated = false;
  if (options.page) {
    const std::vector<Figure> figures =
        AllFigures(analysis, analysis.Groups().empty() ? std::vector<Figure>{} : StudyFigures(analysis),
                   report.warnings);
    illustrated = Illustrate(analysis, figures, "", options.folder, report.warnings);
  }
  if (aside.empty()) return report;
  if (illustrated) {
    RemoveIllustrations(aside);
    if (rmdir(aside.c_str()) == 0) rmdir(std::filesystem::path(aside).parent_path().c_str());
  } else {
    report.warnings.push_back("the tables have changed, so the earlier plots and page are now in " + aside);
  }
  return report;
}

}  // namespace weft
