find_package(GTest REQUIRED)
include(GoogleTest)
# The system's Python, for which scripts/setup.sh installs xarray.
find_program(SHOAL_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED)
set(results ${CMAKE_CURRENT_BINARY_DIR}/scenario-results)

if(SHOAL_MPI AND MPI_CXX_FOUND)
  set(mpiexec ${MPIEXEC_EXECUTABLE})
endif()
file(GENERATE OUTPUT build.cpp CONTENT "#include \"tests/support/build.hpp\"
namespace shoal::test::build {
const char* const kSource = \"${PROJECT_SOURCE_DIR}\";
const char* const kProgram = \"$<TARGET_FILE:shoal_cli>\";
const char* const kResults = \"${results}\";
const char* const kPython = \"${SHOAL_PYTHON}\";
const char* const kMpiexec = \"${mpiexec}\";
const bool kHasEmulatedGpu = $<BOOL:${SHOAL_EMULATED}> != 0;
}
")

# Tests are never optimised: their time goes to the library.
function(compile_as_test target)
  target_link_libraries(${target} PRIVATE shoal_options fmt::fmt)
  # -fPIC, and not a program's usual -fPIE, so that the precompiled header serves them all.
  target_compile_options(${target} PRIVATE -O0 -fPIC)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 0 POSITION_INDEPENDENT_CODE OFF)
  shoal_in_dev(${target} O0 HEADERS <gmock/gmock.h> <gtest/gtest.h> USES GTest::gmock)
endfunction()

add_library(test_support OBJECT support/basics.cpp support/program.cpp support/projected.cpp
  support/studies.cpp ${CMAKE_CURRENT_BINARY_DIR}/build.cpp)
target_link_libraries(test_support PRIVATE GTest::gmock)
compile_as_test(test_support)

add_test(NAME ForgetEarlierResults COMMAND ${CMAKE_COMMAND} -E rm -rf ${results})
set_tests_properties(ForgetEarlierResults PROPERTIES FIXTURES_SETUP fresh)

# The tests in tests/FOLDER become one program, and their names start with FOLDER/.
function(add_tests_in folder)
  string(MAKE_C_IDENTIFIER "test_${folder}" target)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    message(FATAL_ERROR "The layer ${folder} has no tests. Add tests/${folder}/NAME_test.cpp.")
  endif()
  add_executable(${target} ${sources})
  add_dependencies(${target} shoal_cli shoal_alone)
  target_link_libraries(${target} PRIVATE test_support shoal Eigen3::Eigen GTest::gmock GTest::gtest_main)
  compile_as_test(${target})
  gtest_discover_tests(${target} TEST_PREFIX ${folder}/ DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 900 ${ARGN})
endfunction()

get_property(layers GLOBAL PROPERTY SHOAL_LAYERS)
foreach(folder IN ITEMS kernels ${layers} cases laws)
  add_tests_in(${folder} LABELS unit)
endforeach()
add_tests_in(scenarios LABELS scenario FIXTURES_REQUIRED fresh)

add_executable(save_batches EXCLUDE_FROM_ALL neon/save_batches.cpp)  # for scripts/check-neon.sh
target_link_libraries(save_batches PRIVATE shoal shoal_options fmt::fmt)

if(SHOAL_FUZZ)
  foreach(parser IN ITEMS table workbook study formula assessment)
    add_executable(fuzz_${parser} fuzz/${parser}_fuzzer.cpp)
    target_link_libraries(fuzz_${parser} PRIVATE shoal shoal_options fmt::fmt ${SHOAL_ZIP})
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
if(SHOAL_SANITIZE)
  return()  # the rest run other people's programs on what Shoal wrote
endif()

# add_python_tests(LABEL FIXTURE FOLDER/NAME...) runs each tests/FOLDER/NAME_test.py.
function(add_python_tests label fixture)
  set(environment SHOAL_BUILD=${PROJECT_BINARY_DIR} SHOAL_RESULTS=${results}
    SHOAL_MPIEXEC=${MPIEXEC_EXECUTABLE} PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support)
  foreach(test IN LISTS ARGN)
    add_test(NAME ${test} COMMAND ${SHOAL_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${test}_test.py)
    set_tests_properties(${test} PROPERTIES LABELS ${label} FIXTURES_REQUIRED "${fixture}" TIMEOUT 900
      SKIP_RETURN_CODE 77 ENVIRONMENT "${environment}")
  endforeach()
endfunction()

list(JOIN layers "\n" layer_lines)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/layers.txt CONTENT "${layer_lines}\n" @ONLY)
add_python_tests(unit "" layers/layers input/workbook)
add_python_tests(scenario fresh results/readers report/page report/opening docs/manual)
add_python_tests(package fresh package/install bindings/wheel bindings/r)
if(SHOAL_HAS_CUDA)
  set(simulated ${CMAKE_CURRENT_BINARY_DIR}/ptxsim)
  add_test(NAME ptxsim/build COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/ptxsim/build ${PROJECT_BINARY_DIR} ${simulated})
  add_test(NAME ptxsim/itself COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/ptxsim/tests/run ${simulated})
  set_tests_properties(ptxsim/build PROPERTIES LABELS gpu FIXTURES_SETUP simulator TIMEOUT 900)
  set_tests_properties(ptxsim/itself PROPERTIES LABELS gpu FIXTURES_REQUIRED simulator TIMEOUT 900)
  add_python_tests(gpu simulator gpu/bits gpu/faults)
endif()
if(SHOAL_HAS_CUDA AND SHOAL_ALL_GPUS)
  add_test(NAME gpu/kernels COMMAND ${SHOAL_PYTHON} -B
    ${PROJECT_SOURCE_DIR}/scripts/check_gpu_kernels.py ${PROJECT_BINARY_DIR}/ptxas.log)
  set_tests_properties(gpu/kernels PROPERTIES LABELS gpu)
endif()
