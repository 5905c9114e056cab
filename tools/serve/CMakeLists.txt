# The server sees the public API and no other layer. Its HTTP parser is linked statically, and its pages are part of
# the program, so it adds nothing to the start of other commands.
find_library(XRQC_HTTP_PARSER NAMES libhttp_parser.a http_parser REQUIRED)
find_path(XRQC_CODEMIRROR lib/codemirror.js PATHS /usr/share/javascript/codemirror REQUIRED)

file(GLOB assets CONFIGURE_DEPENDS ../workbench/*)
foreach(file lib/codemirror.js lib/codemirror.css addon/comment/comment.js addon/edit/matchbrackets.js
             addon/runmode/runmode.js mode/turtle/turtle.js mode/xml/xml.js mode/xquery/xquery.js)
  list(APPEND assets ${XRQC_CODEMIRROR}/${file})
endforeach()

xrqc_layer(serve)
xrqc_embed(xrqc_serve serve/Assets.h xrqc::serve::findAsset ${assets})
target_link_libraries(xrqc_serve PRIVATE xrqc::xrqc ${XRQC_HTTP_PARSER})
