#include <gtest/gtest.h>

#include <cstdlib>

#include "engine/clock.h"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  setenv("RC_PARAMS", "seed=1 max_success=200", 0);
  weft::UseScheduler("wheel");
  return RUN_ALL_TESTS();
}
