// docs/settings.md.

#include <algorithm>

#include "scenario/reference/scenario-tables.h"
#include "scenario/scenario-traffic.h"
#include "scenario/scenario.h"

namespace weft {
namespace {

constexpr std::string_view kIntroduction = R"(# Settings

<!-- Made from the declarations in the source: weft reference > docs/settings.md -->

A scenario is a TOML file in UTF-8, UTF-16 or Windows-1252. An unknown key is an error, and a key that has no effect gets a
warning. `weft check` prints a scenario with every default filled in.

| Quantity | Units |
|---|---|
| time | `ps`, `ns`, `us`, `ms`, `s`, `min`, `h`; at most 30 days |
| rate | `bps`, `kbps`, `Mbps`, `Gbps`, `Tbps`, or forms such as `Gb/s` |
| size | `B`, `kB`, `MB`, `GB`, `TB` (powers of 1000), `KiB`, `MiB`, `GiB`; a number with no unit is in bytes |
| frames or bytes | `100p` for 100 frames, or a size |

Every command that reads a scenario takes `--set KEY=VALUE`, which changes one setting. Dots separate the parts of the
key, and the items of a list are numbered from 1, as in `--set traffic.1.load=0.6`. Text needs quotes only inside a
list. An empty value removes the key.

## Help in an editor

An editor can complete these keys, show their meanings and mark mistakes as you type. It needs the JSON Schema of
scenarios, which `weft reference --schema > scenario.schema.json` writes. An installed Weft also has that file in
`share/weft`. With Taplo, or its extension Even Better TOML for Visual Studio Code, name the file in the scenario's first
line, which Weft reads as a comment:

```toml
#:schema ./scenario.schema.json
```

The schema checks keys, types, choices and the ranges of numbers. It does not check units, names of nodes, or how
settings fit together; `weft check` checks everything. If your own program registers schemes or other parts, run
`reference --schema` with that program, and the schema has their settings too.
)";

/// The part of the page for the tables with these keys, or for all if there are none.
std::string ReferenceFor(const std::vector<std::string>& keys) {
  std::string text;
  for (const ScenarioTable& table : ScenarioTables()) {
    if (!keys.empty() && std::count(keys.begin(), keys.end(), table.key) == 0) continue;
    text += '\n' + table.heading + '\n';
    if (!table.introduction.empty()) text += '\n' + table.introduction + '\n';
    if (!table.rows.empty()) text += '\n' + table.rows;
  }
  return text;
}

template <class Settings>
std::string ReferenceForTablesOf() {
  Section top;
  Settings::Allow(top);
  return ReferenceFor(top.Allowed());
}

}  // namespace

std::string SettingsReference() { return std::string(kIntroduction) + ReferenceFor({}); }

// Release 0.1 offered these parts of the page.
std::string DescribeTraffic() { return ReferenceFor({"traffic"}); }
std::string OpenFlowSettings::Reference() { return ReferenceForTablesOf<OpenFlowSettings>(); }
std::string StudySettings::Reference() { return ReferenceForTablesOf<StudySettings>(); }

}  // namespace weft
