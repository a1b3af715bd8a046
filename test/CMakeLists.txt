include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc support/*.cc)
set(chosen *)
if(WEFT_SANITIZE)
  # The data path, the readers of frames and of files, and whole runs.
  set(short arp arp-path-switch clock events link openflow-switch source-route stacks text-table)
  list(JOIN short "|" short)
  list(FILTER sources INCLUDE REGEX "^(support/(main|process|results|samples)|(${short})-test)\\.cc$")
  # The first takes minutes with the sanitizers. The second starts the program, which is not built with them.
  set(chosen *-Stacks.AgreeOnWebSearch:EventsCsv.TheThroughputAroundAFailureIsOnTheScaleOfItsOutage)
endif()
add_executable(weft-tests ${sources})
target_link_libraries(weft-tests PRIVATE weft-src-run GTest::gtest GTest::gmock rapidcheck)
target_include_directories(weft-tests PRIVATE .)
weft_set_options(weft-tests)
# The simulator is optimised; the tests of it need only compile fast.
target_compile_options(weft-tests PRIVATE -O0)
target_precompile_headers(weft-tests PRIVATE ${WEFT_COMMON_HEADERS} ${WEFT_SIMULATOR_HEADERS} <gmock/gmock.h>)
target_compile_definitions(weft-tests PRIVATE WEFT_SOURCE="${PROJECT_SOURCE_DIR}" WEFT_BUILD="${PROJECT_BINARY_DIR}")
gtest_discover_tests(weft-tests TEST_FILTER ${chosen} NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 900)

# Files are compiled together by their initials, so that a new file moves no other. Within a group, names must differ.
# A file that opens a namespace with `using` is compiled alone.
set_target_properties(weft-tests PROPERTIES UNITY_BUILD ${WEFT_UNITY} UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  file(STRINGS ${source} opens REGEX "^using namespace")
  foreach(initials a-e f-n o-r s t-z)
    if(source MATCHES "^support/")
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP support)
    elseif(source MATCHES "^[${initials}]" AND NOT opens)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${initials})
    endif()
  endforeach()
endforeach()

if(WEFT_SANITIZE)
  return()
endif()

target_link_libraries(weft-tests PRIVATE weft-src-study weft-src-analysis)
add_dependencies(weft-tests programs)
get_target_property(yardstick stock-ns3 TYPE)
if(yardstick STREQUAL EXECUTABLE)
  add_dependencies(weft-tests stock-ns3)
endif()
if(EXISTS /etc/debian_version)
  add_dependencies(weft-tests launcher)
endif()

add_subdirectory(fuzz)
