find_program(XRQC_ANTLR antlr4 REQUIRED)
find_library(XRQC_ANTLR_RUNTIME libantlr4-runtime.a REQUIRED)
find_path(XRQC_ANTLR_INCLUDE antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)

set(exported ${PROJECT_BINARY_DIR}/include/grammar-layer)
set(generated XrqLexer.cpp XrqLexer.h XrqParser.cpp XrqParser.h)
list(TRANSFORM generated PREPEND ${exported}/grammar/)

# The grammars go by relative names, because the tool writes them into its output, which ccache hashes.
add_custom_command(
  OUTPUT ${generated}
  COMMAND ${XRQC_ANTLR} -Dlanguage=Cpp -Werror -no-listener -no-visitor -package xrqc::grammar
          -o ${exported}/grammar XrqLexer.g4 XrqParser.g4
  DEPENDS XrqLexer.g4 XrqParser.g4
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Generating the lexer and the parser"
  VERBATIM)

add_library(xrqc_grammar STATIC ${generated})
set_target_properties(xrqc_grammar PROPERTIES UNITY_BUILD OFF)
target_include_directories(xrqc_grammar SYSTEM PUBLIC "$<BUILD_INTERFACE:${exported};${XRQC_ANTLR_INCLUDE}>")
# The tool predates char8_t. Time goes to the runtime library, so optimising this code only slows the build.
target_compile_options(xrqc_grammar PRIVATE -w -fno-char8_t -O0)
target_link_libraries(xrqc_grammar PUBLIC ${XRQC_ANTLR_RUNTIME})
