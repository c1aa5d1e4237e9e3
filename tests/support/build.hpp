// Facts about this build. CMake writes their definitions, so that no other source of the tests
// holds a path, and ccache can share them all between checkouts.
#pragma once

namespace shoal::test::build {

extern const char* const kSource;
extern const char* const kProgram;
extern const char* const kResults;  // the folder of the scenarios' results
extern const char* const kPython;
extern const char* const kMpiexec;  // empty without MPI
extern const bool kHasEmulatedGpu;

}  // namespace shoal::test::build
