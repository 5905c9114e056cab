file(GLOB sources CONFIGURE_DEPENDS *Target*.cpp)
add_library(xrqc_fuzz_targets STATIC ${sources})
target_link_libraries(xrqc_fuzz_targets PUBLIC xrqc_test_support xrqc_driver xrqc_engine_internals)

add_executable(fuzz_tests ReplayTest.cpp)
target_link_libraries(fuzz_tests PRIVATE xrqc_fuzz_targets)
add_test(NAME fuzz COMMAND fuzz_tests --gtest_brief=1)
set_tests_properties(fuzz PROPERTIES TIMEOUT ${XRQC_TEST_SECONDS})

if(XRQC_SANITIZE MATCHES fuzzer-no-link)
  add_executable(fuzzer Fuzzer.cpp)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
  # Compiled only so that the compiler's warnings and the linter see it.
  add_library(fuzzer OBJECT Fuzzer.cpp)
endif()
target_link_libraries(fuzzer PRIVATE xrqc_fuzz_targets)
