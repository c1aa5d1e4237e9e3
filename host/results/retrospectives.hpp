// The group /retrospective of a results file.
#pragma once

#include "host/projection/retrospective.hpp"
#include "host/results/hdf5.hpp"

namespace shoal {

// With none, it writes nothing.
void write_retrospectives(h5::File& file, const Timeline& time,
                          const std::vector<Retrospective>& retrospectives);
// Empty if the file has none.
std::vector<Retrospective> read_retrospectives(const h5::File& file, const Timeline& time);

}  // namespace shoal
