add_library(shoal SHARED $<TARGET_OBJECTS:shoal_kernels> $<TARGET_OBJECTS:shoal_gpu>)
set_target_properties(shoal PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LINKER_LANGUAGE CXX LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_features(shoal PUBLIC cxx_std_20)
target_include_directories(shoal INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(shoal PRIVATE shoal_options fmt::fmt)
if(SHOAL_HAS_CUDA)
  target_link_libraries(shoal PRIVATE CUDA::cudart_static)
endif()

add_library(shoal_hdf5 INTERFACE)
target_include_directories(shoal_hdf5 SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
target_link_libraries(shoal_hdf5 INTERFACE ${HDF5_C_LIBRARIES} ${HDF5_C_HL_LIBRARIES})

# The layers, in order. Each may include only those above it, which tests/layers/ checks.
shoal_layer(common NUMERICS SOURCES frame parallel problems svg_figure text text_table
  USES Threads::Threads ${SHOAL_XXHASH})
shoal_layer(platform NUMERICS SOURCES durable folder_lock machine)
shoal_layer(input NUMERICS
  SOURCES document encoding inputs numerals row_reader section sheet_cells table table_header
    workbook
  USES pugixml::pugixml ${SHOAL_ZIP} ${SHOAL_UTF8PROC})
shoal_layer(language NUMERICS SOURCES wording words)
shoal_layer(operating_model/spec NUMERICS
  SOURCES check_data check_model compositions distribution length_classes note_unused read_curves
    read_data read_fishery read_model read_observations read_parameters read_recruitment read_stock read_tables
    shortcut_keys signature spec variation)
shoal_layer(operating_model/layout NUMERICS
  SOURCES layout layout_controls layout_observations layout_perception layout_population layout_series)
shoal_layer(operating_model/state NUMERICS HOT
  SOURCES age_samples controls derived_quantities drawn_gear drawn_lengths drawn_model
    drawn_space draws environment equilibrium fit indices
    management observed_data om_rows recruitment reference_points simulator simulator_start sorting
    stock_recruit warnings)
shoal_layer(conditioning NUMERICS HOT
  SOURCES autodiff/objective autodiff/schedule autodiff/search autodiff/tape
    ad_model condition likelihood prescribed recruit_fits sra sra_model
  USES Eigen3::Eigen)
shoal_layer(formula NUMERICS SOURCES compiler compiler_names compiler_rules definitions parser windows)
shoal_layer(procedure NUMERICS
  SOURCES constraints controls description forecast formulas kinds needs procedures rule_reader rule_set
    unit_procedure
  EVERY_SOURCE_IN rules assessments)
shoal_layer(study NUMERICS SOURCES grid metrics/metrics overridden study)
shoal_layer(projection NUMERICS
  SOURCES engine fits gpus monitor plan projector retrospective summariser summary tracing)
shoal_layer(results NUMERICS
  SOURCES chunks encoded_piece hdf5 parts reader retrospectives schema writer
  USES shoal_hdf5 ${SHOAL_DEFLATE})
shoal_layer(run NUMERICS
  SOURCES assemble fresh_columns in_memory_run merge resources run schedule sweep_work work_folder)
shoal_layer(performance
  SOURCES diagnostics events naming notes performance_table scores selection stored_metrics)
shoal_layer(tuning SOURCES eqsim eqsim_curves eqsim_recruits eqsim_text plane tune tune_search)
shoal_layer(advice SOURCES advice advice_text circumstances circumstances_text real_catches
  real_observations)
shoal_layer(output SOURCES about arrays brief export replay table_text)
shoal_layer(selftest SOURCES selftest throughput)
shoal_layer(report SOURCES convergence fits outlook ranking report rule_shapes through_time)
shoal_layer(import
  SOURCES age_rows comparison import source study_text
    ices/catch_gaps ices/estimated ices/flstock ices/inputs_only ices/lowestoft ices/lowestoft_file
    ices/stock
    ss3/assessment ss3/discards ss3/draws ss3/fleets ss3/indices ss3/report ss3/run ss3/spawning
    ss3/study
  USES Eigen3::Eigen ${SHOAL_LZMA})
shoal_layer(api SOURCES findings results study)

# Text that the program carries within it, as PREFIX/NAME.
set(embedded "d3.min.js=${SHOAL_D3}" "LICENSE=${PROJECT_SOURCE_DIR}/LICENSE"
  "BSD-3-Clause.txt=${PROJECT_SOURCE_DIR}/licenses/BSD-3-Clause.txt")
function(embed prefix folder)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*)
  foreach(file IN LISTS files)
    get_filename_component(name ${file} NAME)
    list(APPEND embedded "${prefix}/${name}=${file}")
  endforeach()
  set(embedded ${embedded} PARENT_SCOPE)
endfunction()
embed(metric_sets study/metric_sets)
embed(selftest selftest/studies)
embed(words language/words)
embed(page report/page)
embed(starter api/starter)
list(JOIN embedded "|" embedded_list)
list(TRANSFORM embedded REPLACE "^[^=]+=" "" OUTPUT_VARIABLE embedded_paths)
add_custom_command(OUTPUT embedded.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.cpp "-DFILES=${embedded_list}"
    -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded_paths} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  COMMENT "Embedding the metric sets, the report's page and the starter study" VERBATIM)

# Besides those layers, the numbers rest on the kernels, the options' defaults, the shipped metrics
# and the flags that rule floating-point arithmetic.
shoal_add_to_numerics(${PROJECT_SOURCE_DIR}/kernels ${PROJECT_SOURCE_DIR}/kernels/CMakeLists.txt)
shoal_add_to_numerics(${PROJECT_SOURCE_DIR}/include)
shoal_add_to_numerics(study/metric_sets study/metric_sets/*.toml)
get_property(numerics GLOBAL PROPERTY SHOAL_NUMERICS)
list(APPEND numerics ${PROJECT_SOURCE_DIR}/CMakeLists.txt)
list(JOIN numerics "\n" numerics_lines)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/numerics.txt CONTENT "${numerics_lines}\n" @ONLY)
add_custom_command(OUTPUT digest.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=digest.cpp -DVERSION=${PROJECT_VERSION}
    -DLIST=${PROJECT_BINARY_DIR}/numerics.txt -P ${PROJECT_SOURCE_DIR}/cmake/digest.cmake
  DEPENDS ${numerics} ${PROJECT_BINARY_DIR}/numerics.txt ${PROJECT_SOURCE_DIR}/cmake/digest.cmake
  COMMENT "Taking the digest of the numerics" VERBATIM)

add_library(shoal_generated OBJECT embedded.cpp digest.cpp)
target_link_libraries(shoal_generated PRIVATE shoal_options)
set_target_properties(shoal_generated PROPERTIES UNITY_BUILD OFF)
target_sources(shoal PRIVATE $<TARGET_OBJECTS:shoal_generated>)

# The commands see only the public headers. shoal_alone is the program without MPI, for the wheel.
add_library(shoal_commands OBJECT cli/console.cpp cli/file_commands.cpp cli/main.cpp cli/study_commands.cpp)
target_link_libraries(shoal_commands PUBLIC shoal shoal_flags Threads::Threads)
set_target_properties(shoal_commands PROPERTIES OPTIMIZE_DEPENDENCIES ON)
set_property(GLOBAL APPEND PROPERTY SHOAL_LAYERS cli)
foreach(program IN ITEMS shoal_cli shoal_alone)
  add_executable(${program} cli/mpi_ranks.cpp)
  target_link_libraries(${program} PRIVATE shoal_commands)
endforeach()
set_target_properties(shoal_cli PROPERTIES OUTPUT_NAME shoal RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(SHOAL_MPI AND MPI_CXX_FOUND)
  target_compile_definitions(shoal_cli PRIVATE SHOAL_HAS_MPI)
  target_link_libraries(shoal_cli PRIVATE MPI::MPI_CXX)
endif()
