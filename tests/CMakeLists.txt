find_package(GTest REQUIRED)
include(GoogleTest)
# The system's Python, for which scripts/setup.sh installs xarray.
find_program(SHOAL_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED)
set(results ${CMAKE_CURRENT_BINARY_DIR}/scenario-results)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp */*_test.cpp operating_model/*/*_test.cpp)
add_executable(shoal_tests ${sources})
add_dependencies(shoal_tests shoal_cli shoal_alone)
set_target_properties(shoal_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 10)
target_link_libraries(shoal_tests PRIVATE
  shoal shoal_options fmt::fmt Eigen3::Eigen GTest::gmock GTest::gtest_main)
target_compile_options(shoal_tests PRIVATE -O0)
target_compile_definitions(shoal_tests PRIVATE
  SHOAL_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SHOAL_PROGRAM="$<TARGET_FILE:shoal_cli>"
  SHOAL_RESULTS_DIR="${results}" SHOAL_PYTHON="${SHOAL_PYTHON}")
if(SHOAL_MPI AND MPI_CXX_FOUND)
  target_compile_definitions(shoal_tests PRIVATE SHOAL_MPIEXEC="${MPIEXEC_EXECUTABLE}")
endif()

add_executable(save_batches EXCLUDE_FROM_ALL neon/save_batches.cpp)  # for scripts/check-neon.sh
target_link_libraries(save_batches PRIVATE shoal shoal_options fmt::fmt)

add_test(NAME ForgetEarlierResults COMMAND ${CMAKE_COMMAND} -E rm -rf ${results})
set_tests_properties(ForgetEarlierResults PROPERTIES FIXTURES_SETUP fresh)
gtest_discover_tests(shoal_tests DISCOVERY_TIMEOUT 60 PROPERTIES FIXTURES_REQUIRED fresh TIMEOUT 900)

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

foreach(test IN ITEMS results/readers report/page report/opening input/workbook docs/manual package/install
    bindings/wheel bindings/r)
  add_test(NAME ${test} COMMAND ${SHOAL_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${test}_test.py)
  set_tests_properties(${test} PROPERTIES FIXTURES_REQUIRED fresh TIMEOUT 900 SKIP_RETURN_CODE 77 ENVIRONMENT
    "SHOAL_BUILD=${PROJECT_BINARY_DIR};SHOAL_RESULTS=${results};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support")
endforeach()
if(SHOAL_HAS_CUDA)
  set(simulated ${CMAKE_CURRENT_BINARY_DIR}/ptxsim)
  add_test(NAME ptxsim/build COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/ptxsim/build ${PROJECT_BINARY_DIR} ${simulated})
  add_test(NAME ptxsim/itself COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/ptxsim/tests/run ${simulated})
  set_tests_properties(ptxsim/build PROPERTIES FIXTURES_SETUP simulator TIMEOUT 900)
  set_tests_properties(ptxsim/itself PROPERTIES FIXTURES_REQUIRED simulator TIMEOUT 900)
  foreach(test IN ITEMS gpu/bits gpu/faults)
    add_test(NAME ${test} COMMAND ${SHOAL_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${test}_test.py)
    set_tests_properties(${test} PROPERTIES FIXTURES_REQUIRED simulator TIMEOUT 900 ENVIRONMENT
      "SHOAL_BUILD=${PROJECT_BINARY_DIR};SHOAL_MPIEXEC=${MPIEXEC_EXECUTABLE};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support")
  endforeach()
endif()
if(SHOAL_HAS_CUDA AND SHOAL_ALL_GPUS)
  add_test(NAME GpuKernels COMMAND ${SHOAL_PYTHON} -B
    ${PROJECT_SOURCE_DIR}/scripts/check_gpu_kernels.py ${PROJECT_BINARY_DIR}/ptxas.log)
endif()
