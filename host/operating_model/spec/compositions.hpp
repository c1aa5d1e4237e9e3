// Reads sampled fish by age, length and stock. `names` are the fleets' and then the indices'.
#pragma once

#include "host/input/table.hpp"
#include "host/operating_model/spec/spec.hpp"

namespace shoal {

// These throw InputError.
void read_ages(const Table& table, const Names& names, const ModelSpec& spec,
               std::vector<Samples>& samples);
void read_lengths(const Table& table, const Names& names, std::vector<Samples>& samples);
void read_stock_shares(const Table& table, const Names& names, const Names& stocks,
                       std::vector<Samples>& samples);

}  // namespace shoal
