add_subdirectory(serve)
add_subdirectory(cli)
