# find_package(Weft) gives the target Weft::Weft, and weft_find_ns3() for further modules of ns-3.
if(CMAKE_VERSION VERSION_LESS 3.24)
  message(FATAL_ERROR "Weft needs CMake 3.24 or later")
endif()
include("${CMAKE_CURRENT_LIST_DIR}/WeftDependencies.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/WeftExports.cmake")
