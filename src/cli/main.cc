#include "cli/cli.h"

int main(int argc, char** argv) { return weft::Main(argc, argv); }
