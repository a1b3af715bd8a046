#pragma once

#include <string>
#include <vector>

namespace weft::cli {

constexpr int kDone = 0;
constexpr int kFailed = 1;
constexpr int kBadInput = 2;
constexpr int kInterrupted = 130;

struct Arguments {
  std::string scenario;
  std::vector<std::string> assignments;
  std::string seed;
  std::string out;
  std::string scheduler = "wheel";
  std::string exportTo;
  bool noReport = false;
  bool quiet = false;
  bool force = false;
  bool json = false;
};

// Each returns the exit status, or throws.
int Run(const Arguments& arguments);
int Check(const Arguments& arguments);
int Topo(const Arguments& arguments);
int Reference(const Arguments& arguments);

}  // namespace weft::cli
