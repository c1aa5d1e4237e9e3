# The helpers of scripts/bench.sh. The first two are built for this processor alone.
add_executable(yardstick EXCLUDE_FROM_ALL yardstick.cpp)
target_compile_options(yardstick PRIVATE -O3 -march=native)
add_executable(peak EXCLUDE_FROM_ALL peak.cpp)
target_compile_options(peak PRIVATE -march=native -ffp-contract=fast)
add_executable(count_operations EXCLUDE_FROM_ALL operations.cpp)
target_link_libraries(count_operations PRIVATE shoal shoal_options)
set_target_properties(yardstick peak count_operations PROPERTIES UNITY_BUILD OFF)
add_custom_target(bench_helpers DEPENDS yardstick peak count_operations)
