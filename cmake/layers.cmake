# The layers of the library, and the digest of those that decide its numbers.

# Adds a folder's files to the digest that guards shards, checkpoints and stored fits. It takes
# whatever the folder holds, so a new header or table cannot be left out.
function(shoal_add_to_numerics folder)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.hpp ${folder}/*.cu ${ARGN})
  set_property(GLOBAL APPEND PROPERTY SHOAL_NUMERICS ${files})
endfunction()

# shoal_layer(FOLDER [NUMERICS] [HOT] SOURCES name... [EVERY_SOURCE_IN subfolder...] [USES library...])
# Makes host/FOLDER an object library. It may include only the layers that were declared before it.
#   NUMERICS  its code can change a number in a results file
#   HOT       the Dev build optimises it, or the tests would be slow
function(shoal_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 layer "NUMERICS;HOT" "" "SOURCES;EVERY_SOURCE_IN;USES")
  string(MAKE_C_IDENTIFIER "shoal_${folder}" target)
  list(TRANSFORM layer_SOURCES REPLACE "(.+)" "${folder}/\\1.cpp")
  foreach(subfolder IN LISTS layer_EVERY_SOURCE_IN)
    file(GLOB found CONFIGURE_DEPENDS ${folder}/${subfolder}/*.cpp)
    list(APPEND layer_SOURCES ${found})
  endforeach()

  add_library(${target} OBJECT ${layer_SOURCES})
  target_link_libraries(${target} PRIVATE shoal_options fmt::fmt ${layer_USES})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  if(layer_HOT)
    shoal_in_dev(${target} O2)
  else()
    shoal_in_dev(${target} O0)
  endif()
  if(layer_NUMERICS)
    shoal_add_to_numerics(${folder})
  endif()
  target_sources(shoal PRIVATE $<TARGET_OBJECTS:${target}>)
  target_link_libraries(shoal PRIVATE ${layer_USES})
  set_property(GLOBAL APPEND PROPERTY SHOAL_LAYERS ${folder})
endfunction()
