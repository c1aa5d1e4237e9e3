add_library(shoal_kernels OBJECT
  cpu/cpu_backend.cpp cpu/dispatch.cpp cpu/scalar.cpp cpu/trace.cpp summary/host_reducer.cpp)
target_link_libraries(shoal_kernels PRIVATE shoal_options)
set_target_properties(shoal_kernels PROPERTIES UNITY_BUILD OFF)
# A float lane that is widened by accident would give other bits than a vector of floats.
target_compile_options(shoal_kernels PRIVATE -Wdouble-promotion $<$<CONFIG:Dev>:-O1>)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT SHOAL_SANITIZE)
  # The loops over ages are long chains. Interleaving two ages keeps the vector units busier.
  set(interleave -fschedule-insns -fsched-pressure -funroll-loops --param=max-unroll-times=2
    --param=sra-max-scalarization-size-Ospeed=1024)  # keeps structs of vectors in registers
  set(whole_moves -mmove-max=256 -mstore-max=256)  # a vector that is copied in halves stalls its next load
endif()

# Each instruction set has one source file, and only that file is compiled for it.
if(NOT SHOAL_SIMD)
  set_source_files_properties(cpu/dispatch.cpp PROPERTIES COMPILE_DEFINITIONS SHOAL_NO_SIMD)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_sources(shoal_kernels PRIVATE cpu/avx2.cpp cpu/avx512.cpp)
  set_source_files_properties(cpu/avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma;${interleave};${whole_moves}")
  set_source_files_properties(cpu/avx512.cpp PROPERTIES
    COMPILE_OPTIONS "-mavx512f;-mavx512cd;-mavx512dq;-mavx512bw;-mavx512vl;-mfma;-Wno-uninitialized;${interleave}")  # GCC 12 warns of its own intrinsics
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  target_sources(shoal_kernels PRIVATE cpu/neon.cpp)
endif()

if(SHOAL_EMULATED)
  target_sources(shoal_kernels PRIVATE cuda/emulated_system.cpp)
  find_path(SHOAL_THRUST_INCLUDE thrust/device_vector.h
    HINTS ${CMAKE_CUDA_TOOLKIT_INCLUDE_DIRECTORIES} PATH_SUFFIXES cccl REQUIRED)
  target_include_directories(shoal_kernels SYSTEM PRIVATE ${SHOAL_THRUST_INCLUDE})
  set_source_files_properties(cuda/emulated_system.cpp PROPERTIES COMPILE_DEFINITIONS
    "THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP")
  if(SHOAL_SANITIZE MATCHES undefined)
    # Thrust's host system binds a reference to a null pointer, which it uses only as a tag.
    set_source_files_properties(cuda/emulated_system.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=null)
  endif()
else()
  target_sources(shoal_kernels PRIVATE cuda/no_emulation.cpp)
endif()

if(SHOAL_HAS_CUDA)
  add_library(shoal_gpu OBJECT cuda/cuda_system.cu)
  target_compile_options(shoal_gpu PRIVATE
    --fmad=false --default-stream=per-thread -Xcompiler=-ffp-contract=off
    $<$<BOOL:${SHOAL_WERROR}>:--Werror=all-warnings>)
  # What ptxas says of each kernel is kept for scripts/check_gpu_kernels.py.
  target_compile_options(shoal_gpu PRIVATE --resource-usage)
  set_target_properties(shoal_gpu PROPERTIES CUDA_COMPILER_LAUNCHER
    "${PROJECT_SOURCE_DIR}/cmake/keep_log.sh;${PROJECT_BINARY_DIR}/ptxas.log;${SHOAL_LAUNCHER}")
else()
  add_library(shoal_gpu OBJECT cuda/no_cuda.cpp)
endif()
target_link_libraries(shoal_gpu PRIVATE shoal_options)
set_target_properties(shoal_gpu PROPERTIES UNITY_BUILD OFF)
