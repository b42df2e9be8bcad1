# Builds files into a program. Included, this gives softhop_embed; at build time it runs again as a
# script, which writes the C source.

# softhop_embed(TARGET HEADER TABLE FILE...) defines TABLE, which HEADER declares as an array of
# hop_embedded_file: each file's name without its folder and its text, then an entry of NULLs.
function(softhop_embed target header table)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${table}.c)
  add_custom_command(
    OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -DSOURCE=${source} -DHEADER=${header} -DTABLE=${table}
            "-DFILES=${ARGN}" -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    VERBATIM)
  target_sources(${target} PRIVATE ${source})
endfunction()

if(CMAKE_SCRIPT_MODE_FILE)
  set(text "#include \"${HEADER}\"\n\nconst hop_embedded_file ${TABLE}[] = {\n")
  foreach(file IN LISTS FILES)
    get_filename_component(name "${file}" NAME)
    file(READ "${file}" bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
    string(APPEND text "    {\"${name}\", \"${bytes}\"},\n")
  endforeach()
  file(WRITE "${SOURCE}" "${text}    {0, 0},\n};\n")
endif()
