find_package(GTest REQUIRED)
find_library(XRQC_RAPIDCHECK rapidcheck REQUIRED)

# Optimising the tests' own code would double the build and speed up nothing that they measure.
add_compile_options(${XRQC_WARNINGS} -O0)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(xrqc_test_support STATIC ${support})
target_include_directories(xrqc_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(xrqc_test_support PUBLIC
  XRQC_SOURCE_DIR="${PROJECT_SOURCE_DIR}" XRQC_BINARY_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(xrqc_test_support PUBLIC xrqc_ir GTest::gmock_main ${XRQC_RAPIDCHECK})

# Makes the folder <name> one test program, <name>_tests. It runs as one process, so its servers start once.
function(xrqc_tests name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(${name}_tests ${sources})
  list(TRANSFORM ARGN PREPEND xrqc_)
  target_link_libraries(${name}_tests PRIVATE xrqc_test_support ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1 --gtest_filter=-Maven/*)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1" TIMEOUT ${XRQC_TEST_SECONDS})
endfunction()

xrqc_tests(ir ir)
xrqc_tests(frontend frontend)
xrqc_tests(passes passes frontend)
target_compile_definitions(passes_tests PRIVATE XRQC_FILECHECK="${XRQC_LLVM_ROOT}/bin/FileCheck")
xrqc_tests(runtime runtime frontend)
xrqc_tests(engine engine_internals frontend)
xrqc_tests(xquery stores frontend)
xrqc_tests(sparql stores passes frontend)
xrqc_tests(driver driver)
# These two run the xrqc program, as a user does.
xrqc_tests(cli)
xrqc_tests(property)
add_subdirectory(fuzz)
foreach(name xquery cli property)
  add_dependencies(${name}_tests xrqc)
endforeach()

# Debian's own Python has the clients that these tests drive.
find_program(XRQC_SYSTEM_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED)
foreach(part protocol browse workbench)
  add_test(NAME serve-${part} COMMAND ${XRQC_SYSTEM_PYTHON} -B -m unittest test_${part}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/serve)
  set_tests_properties(serve-${part} PROPERTIES TIMEOUT ${XRQC_TEST_SECONDS}
    ENVIRONMENT "XRQC=$<TARGET_FILE:xrqc>;XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache;no_proxy=*")
endforeach()

set(play ${XRQC_SYSTEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/answers/play --xrqc $<TARGET_FILE:xrqc>)
add_test(NAME answers COMMAND ${play})
set_tests_properties(answers PROPERTIES TIMEOUT ${XRQC_TEST_SECONDS})

# The tests of the tools that other tests rest on.
foreach(tool answers w3c servers)
  add_test(NAME tool-${tool} COMMAND ${XRQC_SYSTEM_PYTHON} -B -m unittest
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${tool})
  set_tests_properties(tool-${tool} PROPERTIES TIMEOUT ${XRQC_TEST_SECONDS}
    ENVIRONMENT "XRQC_PROGRAM=$<TARGET_FILE:xrqc>")
endforeach()

# Only `scripts/test --all` runs the entries with the label `all`.
set(server_list ${PROJECT_SOURCE_DIR}/scripts/lib/servers/__init__.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${server_list})
execute_process(
  COMMAND ${XRQC_SYSTEM_PYTHON} -B -c "from answering.live import MAVEN_SERVERS; print(*MAVEN_SERVERS, sep=';')"
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/answers
  OUTPUT_VARIABLE maven_servers OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
foreach(server ${maven_servers})
  add_test(NAME property-${server} COMMAND property_tests --gtest_brief=1 --gtest_filter=Live/*)
  set_tests_properties(property-${server} PROPERTIES LABELS all TIMEOUT ${XRQC_TEST_SECONDS}
    ENVIRONMENT "XRQC_SERVERS=${server};XRQC_SEEDS=1-2")
endforeach()
# The client's tests run again on each later BaseX, and those for HTTP need servers from Maven.
set(over_http "OverHttp.*:OnExist.*")
set(on_any_basex "LoadIntoBaseX.*:WhiteSpaceInBaseX.*:FilterInBaseX.*:TriplesInBaseX.*:Loaded*:EmbeddedRdf*:Shards.*")
set_property(TEST xquery APPEND PROPERTY ENVIRONMENT "GTEST_FILTER=-${over_http}")
function(xrqc_client_tests name filter)
  add_test(NAME xquery-${name} COMMAND xquery_tests --gtest_brief=1 --gtest_filter=${filter})
  set_tests_properties(xquery-${name} PROPERTIES LABELS all TIMEOUT ${XRQC_TEST_SECONDS} ENVIRONMENT "${ARGN}")
endfunction()
xrqc_client_tests(http ${over_http})
foreach(server basex10 basex11 basex12)
  xrqc_client_tests(${server} LiveBaseX.*:${on_any_basex} XRQC_TESTED_BASEX=${server})
endforeach()
foreach(server basex10-rest basex11-rest)
  xrqc_client_tests(${server} ${on_any_basex} XRQC_TESTED_BASEX=${server})
endforeach()
add_test(NAME sparql-maven COMMAND sparql_tests --gtest_brief=1 --gtest_filter=Maven/*)
set_tests_properties(sparql-maven PROPERTIES LABELS all TIMEOUT ${XRQC_TEST_SECONDS} ENVIRONMENT XRQC_SEEDS=1-2)
add_test(NAME answers-maven COMMAND ${play} --store maven)
math(EXPR seconds "3 * ${XRQC_TEST_SECONDS}")
set_tests_properties(answers-maven PROPERTIES LABELS all TIMEOUT ${seconds})

# scripts/test --no-servers leaves these out. In the others, a test is skipped when it asks for a server.
set_property(TEST xquery sparql answers tool-servers APPEND PROPERTY LABELS servers)

foreach(way installed fetched)
  add_test(NAME package-${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check ${PROJECT_BINARY_DIR} ${way})
endforeach()
# Built here only so that the compiler's warnings and the linter see it.
add_executable(consumer package/consumer/Consumer.cpp)
target_link_libraries(consumer PRIVATE xrqc::xrqc)
