cmake_minimum_required(VERSION 3.24)
project(Weft VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Simulator that compares ways to forward frames in a looped Ethernet fabric")

option(WEFT_TESTS "Build the tests, which need GoogleTest and RapidCheck" OFF)
option(WEFT_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
endif()

include(GNUInstallDirs)
include(cmake/WeftDependencies.cmake)
include(cmake/WeftTargets.cmake)

add_subdirectory(src)
if(PROJECT_IS_TOP_LEVEL)
  add_custom_target(programs)
  add_dependencies(programs weft)
endif()
if(WEFT_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
