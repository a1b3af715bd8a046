#include "report/page/page.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

#include "report/io/files.h"
#include "report/io/quoting.h"
#include "report/statistics/comparison.h"
#include "settings/text/text-file.h"

namespace weft {
namespace {

// The build turns each file into a string literal.
constexpr std::string_view kStyleSheet =
#include "embedded/page.css"
    ;
constexpr std::string_view kScript =
#include "embedded/page.js"
    ;

constexpr std::string_view kFrame = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header><h1>{title}</h1>
<nav><a href="#comparison">Results</a><a href="#plots">Plots</a><a href="#network">Network</a><a
href="#settings">Settings</a></nav></header>
<section id="comparison">
{comparison}</section>
<section id="plots">
{plots}</section>
<section id="network">
{network}</section>
<section id="settings">
<h2>Settings</h2>
<p>Made with Weft {version}. To repeat it{where}:</p>
<pre id="command">{command}</pre>
<details><summary>The scenario</summary>
<pre id="scenario">{scenario}</pre>
</details>
</section>
</body>
</html>
)";

constexpr std::string_view kNetwork = R"(<h2>Network</h2>
<p id="about" class="note"></p>
<div id="explorer">
<div><div id="rivals" role="radiogroup" aria-label="Whose link loads are shown"></div>
<svg id="map" role="img" aria-label="The topology"><g id="links"></g><g id="paths"></g><g id="nodes"></g><g
id="names"></g></svg>
<div id="scale" class="note"></div></div>
<div><input id="search" type="search" placeholder="A flow's number, or a node" aria-label="Find a flow">
<select id="flows" size="20" aria-label="Flows"></select><p id="listed" class="note"></p></div>
</div>
<table id="routes"></table>
<script id="data" type="application/json">{}</script>
<script>
{}</script>
)";

std::string Element(std::string_view name, std::string_view text, std::string_view kind = "") {
  return fmt::format("<{0}{1}>{2}</{0}>", name, kind.empty() ? "" : fmt::format(" class=\"{}\"", kind),
                     HtmlText(text));
}

std::string Swatch(const Style& style) {
  return fmt::format(R"(<svg class="swatch"><path d="M0 5H40" stroke="{}" stroke-dasharray="{}"/></svg>)",
                     style.colour, style.dash.empty() ? "none" : style.dash);
}

std::string ComparisonTable(const Analysis& analysis) {
  const Comparison comparison(analysis, false);
  std::string html = "<div class=\"scroll\"><table>\n<thead><tr>";
  for (size_t i = 0; i < comparison.headings.size(); ++i)
    html += Element("th", comparison.headings[i], i < comparison.keyColumns ? "key" : "");
  html += "</tr></thead>\n";
  for (const Comparison::Row& row : comparison.rows) {
    html += row.opens ? "<tr class=\"opens\">" : "<tr>";
    for (size_t i = 0; i < row.cells.size(); ++i) {
      if (i + 1 == comparison.keyColumns) {
        html += "<td class=\"key\">" + Swatch(analysis.SeriesOf(*row.group, analysis.ComparedKey()).style) +
                HtmlText(row.cells[i]) + "</td>";
        continue;
      }
      const bool clear = i == comparison.differenceColumn && row.verdict != 0;
      if (!row.MarkOf(i).empty()) {
        html += Element("td", row.cells[i] + " " + row.MarkOf(i), "doubtful");
        continue;
      }
      html += Element("td", row.cells[i], i < comparison.keyColumns ? "key" : (clear ? "clear" : ""));
    }
    html += "</tr>\n";
  }
  html += "</table></div>\n";
  const auto warnings = comparison.explanation.end() - static_cast<ptrdiff_t>(comparison.footnotes);
  if (comparison.footnotes > 0)
    html += Element("p", fmt::to_string(fmt::join(warnings, comparison.explanation.end(), " ")), "warning");
  const char* bold = " A difference is bold if its confidence interval excludes zero and it has no caveat.";
  return html + Element("p",
                        fmt::format("FCT is flow completion time. {}{}",
                                    fmt::join(comparison.explanation.begin(), warnings, " "),
                                    comparison.differenceColumn ? bold : ""),
                        "note");
}

std::string Results(const Analysis& analysis, const std::string& overview) {
  constexpr size_t kMostListed = 20;
  const Study& study = analysis.GetStudy();
  std::string notes;
  for (const std::string& note : study.notes) notes += Element("p", note, "warning");
  if (!overview.empty()) return "<h2>Results</h2>\n" + notes + Element("pre", overview) + "\n";
  std::string html = "<h2>Comparison</h2>\n";
  std::string list;
  size_t leftOut = 0;
  for (const StudyRun& run : study.runs) {
    if (run.status == StudyRun::Status::Complete || ++leftOut > kMostListed) continue;
    list +=
        Element("li", fmt::format("{}: {}", run.name, run.problem.empty() ? run.StatusName() : run.problem));
  }
  if (leftOut > 0) {
    html += fmt::format(
        "<details class=\"warning\"><summary>{} of {} runs are not complete, and are left out. runs.csv "
        "lists them all.</summary><ul>{}</ul></details>\n",
        leftOut, study.runs.size(), list);
  }
  return html + (analysis.Groups().empty() ? "" : ComparisonTable(analysis)) + notes;
}

/// Within <img>, a picture can neither run a script nor clash with the ids of another.
std::string Picture(const Figure& figure, const std::string& svg) {
  const std::string address = PercentEncode(svg, [](char c) {
    return c < ' ' || c > '~' || c == '#' || c == '"' || c == '&' || c == '<' || c == '>';
  });
  return fmt::format(
      "<figure><img alt=\"{}\" "
      "src=\"data:image/svg+xml,{}\"><figcaption>plots/{}.pdf</figcaption></figure>\n",
      HtmlText(fmt::format("{} against {}; {}. {}", figure.yLabel, figure.xLabel, figure.title,
                           fmt::join(figure.notes, " "))),
      address, figure.name);
}

std::string Plots(const PageParts& parts) {
  struct Topic {
    std::string name;
    std::string pictures = {};
    size_t count = 0;
  };
  std::string leading;
  std::vector<Topic> folded;
  for (const Figure& figure : parts.figures) {
    const std::string svg = FileBytes(parts.plotFolder + "/" + figure.name + ".svg");
    if (svg.rfind("</svg>") == std::string::npos) continue;
    if (figure.leads) {
      leading += Picture(figure, svg);
      continue;
    }
    auto topic = std::find_if(folded.begin(), folded.end(),
                              [&](const Topic& each) { return each.name == figure.topic; });
    if (topic == folded.end()) topic = folded.insert(topic, {figure.topic});
    topic->pictures += Picture(figure, svg);
    ++topic->count;
  }
  const auto gallery = [](const std::string& pictures) {
    return "<div class=\"gallery\">\n" + pictures + "</div>\n";
  };
  std::string html = "<h2>Plots</h2>\n";
  if (!parts.plotProblem.empty()) html += Element("p", parts.plotProblem, "warning");
  html += gallery(leading);
  for (const auto& [name, pictures, count] : folded) {
    html +=
        fmt::format("<details>{}\n{}</details>\n",
                    Element("summary", fmt::format("{}: {} more plot{}", name, count, count == 1 ? "" : "s")),
                    gallery(pictures));
  }
  return html;
}

}  // namespace

std::string Page(const Analysis& analysis, const PageParts& parts) {
  const Study& study = analysis.GetStudy();
  const bool inFolder = study.command.find(" scenario.toml") != std::string::npos;
  return fmt::format(
      kFrame, fmt::arg("title", HtmlText(study.title)), fmt::arg("style", kStyleSheet),
      fmt::arg("comparison", Results(analysis, parts.overview)), fmt::arg("plots", Plots(parts)),
      fmt::arg("network", analysis.Groups().empty() ? "" : fmt::format(kNetwork, MapData(analysis), kScript)),
      fmt::arg("version", HtmlText(study.version)),
      fmt::arg("where", inFolder ? ", in this page's folder" : ""),
      fmt::arg("command", HtmlText(study.command)), fmt::arg("scenario", HtmlText(study.scenario)));
}

}  // namespace weft
