#include "cli/cli.h"
#include "cli/commands.h"

int main(int argc, char** argv) {
  weft::cli::isWholeProcess = true;
  return weft::Main(argc, argv);
}
