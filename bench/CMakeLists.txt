file(GLOB sources CONFIGURE_DEPENDS generator/*.cpp)
add_executable(xrqc-generate ${sources})
target_compile_options(xrqc-generate PRIVATE ${XRQC_WARNINGS})
target_link_libraries(xrqc-generate PRIVATE xrqc_llvm)

# On tiny data the times mean nothing, but the contenders must still agree.
add_test(NAME bench COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run --bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
  --work ${CMAKE_CURRENT_BINARY_DIR}/work --factor 0.02 --repeats 0 --contenders baseline,auto,store --timeout 120
  --soak-seconds 3)
set_tests_properties(bench PROPERTIES LABELS servers TIMEOUT ${XRQC_TEST_SECONDS})
