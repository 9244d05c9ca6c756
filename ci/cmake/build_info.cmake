# Tells solver/install/ how this build was made and where its data go.

string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
list(JOIN KC_CODE_FLAGS " " code_flags)
string(STRIP "${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}} ${code_flags}" KC_BUILD_FLAGS)
string(REGEX REPLACE "([\\\\\"])" "\\\\\\1" KC_BUILD_FLAGS "${KC_BUILD_FLAGS}")

set(KC_BUILD_CUDA "none")
if(KCLBM_CUDA)
    set(KC_BUILD_CUDA "nvcc ${CMAKE_CUDA_COMPILER_VERSION}")
endif()
set(KC_BUILD_MPI "none")
if(KCLBM_MPI)
    set(KC_BUILD_MPI "MPI ${MPI_C_VERSION}")
endif()

configure_file(solver/install/build_info.c.in build_info.c @ONLY)
target_sources(kc_objects PRIVATE ${PROJECT_BINARY_DIR}/build_info.c)
