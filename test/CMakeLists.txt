include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS *.cc support/*.cc)
add_executable(weft-tests ${sources})
target_link_libraries(weft-tests PRIVATE weft-src-study weft-src-analysis GTest::gtest GTest::gmock rapidcheck)
target_include_directories(weft-tests PRIVATE .)
weft_set_options(weft-tests)
# The simulator is optimised; the tests of it need only compile fast.
target_compile_options(weft-tests PRIVATE -O0)
target_precompile_headers(weft-tests PRIVATE ${WEFT_COMMON_HEADERS} ${WEFT_SIMULATOR_HEADERS} <gmock/gmock.h>)
set_source_files_properties(support/process.cc PROPERTIES COMPILE_DEFINITIONS
  "WEFT_SOURCE=\"${PROJECT_SOURCE_DIR}\";WEFT_BUILD=\"${PROJECT_BINARY_DIR}\"")
add_dependencies(weft-tests programs stock-ns3)
gtest_discover_tests(weft-tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 900)

add_subdirectory(fuzz)
