# What keeps an edit quick to rebuild: ccache, and the build type Dev.

# Paths are made relative to the checkout, so that every checkout shares one cache.
find_program(SHOAL_CCACHE_PROGRAM ccache)
if(SHOAL_CCACHE AND SHOAL_CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(SHOAL_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
    CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_ctime,include_file_mtime
    CCACHE_DEPEND=1 ${SHOAL_CCACHE_PROGRAM})
  set(CMAKE_CXX_COMPILER_LAUNCHER ${SHOAL_LAUNCHER})
endif()

# A program need not be linked again just because the library has changed.
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)

set(SHOAL_STANDARD_HEADERS <algorithm> <array> <atomic> <chrono> <cmath> <filesystem> <fstream>
  <functional> <map> <memory> <mutex> <numeric> <optional> <ranges> <set> <span> <sstream> <string>
  <variant> <vector> <fmt/core.h> <fmt/format.h>)

# shoal_in_dev(TARGET LEVEL [HEADERS header...] [USES library...])
# In the Dev build, compiles the target at an optimisation level such as O0, with the standard
# headers and these others precompiled. Targets with the same arguments share one precompiled header.
function(shoal_in_dev target level)
  if(NOT CMAKE_BUILD_TYPE STREQUAL "Dev")
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 2 more "" "" "HEADERS;USES")
  # fmt's pragma for unoptimised builds outlives a precompiled header, and then breaks Eigen.
  set(options -${level} "-DFMT_GCC_PRAGMA(text)=")
  string(MAKE_C_IDENTIFIER "shoal_headers_${level}${more_USES}" headers)
  if(NOT TARGET ${headers})
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
    add_library(${headers} OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
    target_link_libraries(${headers} PRIVATE shoal_options fmt::fmt ${more_USES})
    target_compile_options(${headers} PRIVATE ${options})
    target_precompile_headers(${headers} PRIVATE ${SHOAL_STANDARD_HEADERS} ${more_HEADERS})
  endif()
  target_compile_options(${target} PRIVATE ${options})
  target_precompile_headers(${target} REUSE_FROM ${headers})
endfunction()
