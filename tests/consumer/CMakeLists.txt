# A project that uses kclbm: from a git repository if KCLBM_URL names one, else as installed.
cmake_minimum_required(VERSION 3.22)
project(consumer C)

if(KCLBM_URL)
    include(FetchContent)
    FetchContent_Declare(kclbm GIT_REPOSITORY ${KCLBM_URL} GIT_TAG main)
    FetchContent_MakeAvailable(kclbm)
else()
    find_package(kclbm 0.1 REQUIRED)
endif()

add_executable(consumer ../../docs/examples/vortex.c)
target_link_libraries(consumer PRIVATE kclbm::kclbm)
