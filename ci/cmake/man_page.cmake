# Writes the man page from the program's own help, so that the two cannot disagree.
# cmake -DPROGRAM=... -DVERSION=... -DOUTPUT=... -P man_page.cmake

function(read_help variable)
    execute_process(COMMAND ${PROGRAM} ${ARGN} --help OUTPUT_VARIABLE text
                    COMMAND_ERROR_IS_FATAL ANY)
    string(REPLACE "\\" "\\e" text "${text}")
    string(REPLACE "-" "\\-" text "${text}")
    string(REGEX REPLACE "\n(['.])" "\n\\\\&\\1" text "${text}")
    set(${variable} "${text}" PARENT_SCOPE)
endfunction()

read_help(overview)
string(REGEX REPLACE "^Usage: [^\n]*\n\n" "" DESCRIPTION "${overview}")
string(REGEX MATCH "Commands:(\n  [^\n]+)+" list "${overview}")
string(REGEX MATCHALL "\n  [a-z]+" commands "${list}")
foreach(command IN LISTS commands)
    string(STRIP ${command} command)
    read_help(help ${command})
    string(APPEND COMMANDS ".SS ${command}\n.nf\n${help}.fi\n")
endforeach()
configure_file(${CMAKE_CURRENT_LIST_DIR}/kclbm.1.in ${OUTPUT} @ONLY)
