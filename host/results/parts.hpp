// The file that one shard writes: the study, and its finished work as named blobs.
#pragma once

#include "host/results/schema.hpp"

namespace shoal {

struct PartLabel {
  int part = 0, parts = 0;
  std::string manifest;  // what the whole run is
};

void begin_part(h5::File& file, const Study& study, const Provenance& provenance,
                const PartLabel& label);
void add_blob(h5::File& file, const std::string& name, std::string_view bytes);

// Throws InputError if the file is not a part.
PartLabel read_part_label(const h5::File& file);
std::optional<std::string> read_blob(const h5::File& file, const std::string& name);

}  // namespace shoal
