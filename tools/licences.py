"""The licences of what the portable archive bundles, as the machine's packages give them."""

import re
import shutil
import subprocess
from collections import defaultdict
from pathlib import Path

from tools.project import ROOT, Failure

# A file of each library whose code is compiled into Weft or its launcher.
HEADERS = ["boost/version.hpp", "CLI/CLI.hpp", "eigen3/Eigen/Core", "fmt/format.h", "nlohmann/json.hpp",
           "toml++/toml.h", "pugixml.hpp", "yaml.h", "stdio.h"]
STATIC = ["libstdc++.a", "libgcc.a"]
COLUMNS = ["${Package}", "${Version}", "${source:Package}=${source:Version}", "${Built-Using} ${Static-Built-Using}"]


def output(*words: object) -> str:
    return subprocess.run([str(word) for word in words], capture_output=True, text=True).stdout


def owners(paths: list[Path]) -> dict[Path, str]:
    """The package of each file that has one. dpkg may know /usr/lib as /lib."""
    spellings = {name: path for path in paths for real in [str(path.resolve())]
                 for name in (real, real.removeprefix("/usr"))}
    found = (line.rpartition(": ") for line in output("dpkg-query", "--search", *spellings).splitlines())
    return {spellings[name]: package.split(",")[0] for package, _, name in found
            if name in spellings and " by " not in package}


def compiled_in() -> list[Path]:
    return ([Path("/usr/include", name) for name in HEADERS]
            + [Path(output("g++", f"-print-file-name={name}").strip()) for name in STATIC])


def system_name() -> str:
    match = re.search(r'^PRETTY_NAME="(.*)"', Path("/etc/os-release").read_text(), re.M)
    return match[1] if match else "the system that made it"


def write(folder: Path, bundled: dict[str, Path], version: str, ns3_version: str) -> None:
    """`bundled` gives the origin of each file of the archive that is not Weft's own."""
    parts = [*bundled.items(), *(("(compiled in)", path) for path in compiled_in())]
    package_of = owners([path for _, path in parts])
    files: dict[str, set[str]] = defaultdict(set)
    own_ns3 = []
    for name, path in parts:
        if path in package_of:
            files[package_of[path]].add(name)
        elif name.startswith("lib/libns3"):
            own_ns3.append(name)
        else:
            raise Failure(f"{path} belongs to no package, so the archive could not hold its licence")

    shutil.copytree("/usr/share/common-licenses", folder / "common")
    (folder / "packages").mkdir()
    rows = [["package", "version", "source", "other sources built in", "files"]]
    for package, names in sorted(files.items()):
        fields = output("dpkg-query", "--show", "--showformat=" + "\t".join(COLUMNS), package).split("\t")
        shutil.copyfile(Path("/usr/share/doc", fields[0], "copyright"), folder / "packages" / fields[0])
        rows.append([*map(str.strip, fields), " ".join(sorted(names))])
    if own_ns3:
        shutil.copyfile("/usr/share/common-licenses/GPL-2", folder / "packages" / "ns-3")
        rows.append(["ns-3", ns3_version, "built from source by the maker of this archive", "", " ".join(own_ns3)])
    (folder / "manifest.tsv").write_text("".join("\t".join(row) + "\n" for row in rows))

    text = (ROOT / "packaging" / "licences.md").read_text().format(system=system_name(), version=version)
    if any(name.startswith("lib/libgsl") for name in bundled):
        text += (ROOT / "packaging" / "licences-gsl.md").read_text()
    (folder / "README.md").write_text(text)
