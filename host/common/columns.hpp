// Empty columns, to make a frame of.
#pragma once

#include "shoal/frame.hpp"

namespace shoal {

inline Column texts(std::string name) { return {std::move(name), Names()}; }
inline Column wholes(std::string name) { return {std::move(name), std::vector<int>()}; }
inline Column numbers(std::string name) { return {std::move(name), std::vector<double>()}; }

}  // namespace shoal
