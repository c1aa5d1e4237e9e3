// What a procedure does, in sentences made from its parameters and their defaults.
#pragma once

#include "host/language/words.hpp"
#include "host/study/study.hpp"

namespace shoal {

std::string describe_rule(const Study& study, int procedure, const Words& words);

}  // namespace shoal
