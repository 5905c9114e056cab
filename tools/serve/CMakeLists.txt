# The server sees the public API and no other layer. Its HTTP parser is linked statically, and its pages are part of
# the program, so it adds nothing to the start of other commands.
find_library(XRQC_HTTP_PARSER NAMES libhttp_parser.a http_parser REQUIRED)
find_path(XRQC_CODEMIRROR lib/codemirror.js PATHS /usr/share/javascript/codemirror REQUIRED)

file(GLOB assets CONFIGURE_DEPENDS ../workbench/*)
foreach(file lib/codemirror.js lib/codemirror.css addon/comment/comment.js addon/edit/matchbrackets.js
             addon/runmode/runmode.js mode/turtle/turtle.js mode/xml/xml.js mode/xquery/xquery.js)
  list(APPEND assets ${XRQC_CODEMIRROR}/${file})
endforeach()
set(embed ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
add_custom_command(OUTPUT Assets.cpp DEPENDS ${assets} ${embed} VERBATIM
  COMMAND ${CMAKE_COMMAND} "-DFILES=${assets}" -DOUTPUT=Assets.cpp -P ${embed})

xrqc_layer(serve)
target_sources(xrqc_serve PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/Assets.cpp)
target_link_libraries(xrqc_serve PRIVATE xrqc::xrqc ${XRQC_HTTP_PARSER})
