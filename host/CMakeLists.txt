file(GLOB assets CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  study/metric_sets/*.toml analysis/selftest/* analysis/words/*.toml report/page/* api/starter/*)
set(embedded "d3.min.js=${SHOAL_D3}" "LICENSE=${PROJECT_SOURCE_DIR}/LICENSE"
  "BSD-3-Clause.txt=${PROJECT_SOURCE_DIR}/licenses/BSD-3-Clause.txt")
foreach(asset IN LISTS assets)
  string(REGEX MATCH "[^/]+/[^/]+$" name ${asset})
  list(APPEND embedded "${name}=${CMAKE_CURRENT_SOURCE_DIR}/${asset}")
endforeach()
file(GLOB_RECURSE numerics CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/*.[ch]pp
  study/*.[ch]pp study/*.toml model/*.[ch]pp conditioning/*.[ch]pp sweep/*.[ch]pp)
list(JOIN embedded "|" embedded_list)
list(JOIN numerics "|" numerics_list)
add_custom_command(OUTPUT embedded.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.cpp -DVERSION=${PROJECT_VERSION}
    "-DFILES=${embedded_list}" "-DNUMERICS=${numerics_list}" -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${assets} ${numerics} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  COMMENT "Embedding the metric sets, the report's page and the starter study" VERBATIM)

# A target of its own, or the library's sources would wait for nvcc to finish.
add_library(shoal_embedded OBJECT embedded.cpp)
target_link_libraries(shoal_embedded PRIVATE shoal_options)
set_target_properties(shoal_embedded PROPERTIES UNITY_BUILD OFF)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS common/*.cpp study/*.cpp model/*.cpp conditioning/*.cpp
  sweep/*.cpp results/*.cpp run/*.cpp analysis/*.cpp report/*.cpp import/*.cpp api/*.cpp)
add_library(shoal SHARED ${sources} $<TARGET_OBJECTS:shoal_embedded>
  $<TARGET_OBJECTS:shoal_kernels> $<TARGET_OBJECTS:shoal_gpu>)
set_target_properties(shoal PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LINKER_LANGUAGE CXX LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_features(shoal PUBLIC cxx_std_20)
target_include_directories(shoal INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_include_directories(shoal SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(shoal PRIVATE shoal_options Threads::Threads fmt::fmt Eigen3::Eigen pugixml::pugixml ${SHOAL_ZIP}
  ${HDF5_C_LIBRARIES} ${HDF5_C_HL_LIBRARIES} ${SHOAL_DEFLATE} ${SHOAL_LZMA} ${SHOAL_XXHASH} ${SHOAL_UTF8PROC})
if(SHOAL_HAS_CUDA)
  target_link_libraries(shoal PRIVATE CUDA::cudart_static)
endif()

# The commands see only the public headers. shoal_alone is the program without MPI, for the wheel.
add_library(shoal_commands OBJECT cli/console.cpp cli/file_commands.cpp cli/main.cpp cli/study_commands.cpp)
target_link_libraries(shoal_commands PUBLIC shoal shoal_flags Threads::Threads)
set_target_properties(shoal_commands PROPERTIES OPTIMIZE_DEPENDENCIES ON)
foreach(program IN ITEMS shoal_cli shoal_alone)
  add_executable(${program} cli/mpi_ranks.cpp)
  target_link_libraries(${program} PRIVATE shoal_commands)
endforeach()
set_target_properties(shoal_cli PROPERTIES OUTPUT_NAME shoal RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(SHOAL_MPI AND MPI_CXX_FOUND)
  target_compile_definitions(shoal_cli PRIVATE SHOAL_HAS_MPI)
  target_link_libraries(shoal_cli PRIVATE MPI::MPI_CXX)
endif()

# With CMAKE_UNITY_BUILD, as the scripts set it, each group is compiled as one file: twice as quick.
set_target_properties(shoal PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(group IN ITEMS "common|study" "model|sweep" "results|run" conditioning analysis "report|api" import)
  set(members ${sources})
  list(FILTER members INCLUDE REGEX "/host/(${group})/")
  string(MAKE_C_IDENTIFIER ${group} name)
  set_source_files_properties(${members} PROPERTIES UNITY_GROUP ${name})
endforeach()
