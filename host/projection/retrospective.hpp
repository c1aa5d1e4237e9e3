// Refits the operating models without their last years, to show whether estimates drift one way.
#pragma once

#include <array>

#include "host/projection/fits.hpp"

namespace shoal {

// For one stock of one conditioning.
struct Retrospective {
  using Errors = std::array<double, 3>;  // of SSB, F and recruits: peeled over full, less 1

  struct Peel {
    int last_year = 0, kept = 0;
    Errors errors{};                 // in that year; medians over the draws that both fits kept
    std::vector<double> ssb_errors;  // likewise, in every year up to it
  };

  std::string name;
  std::vector<Peel> peels;

  Errors mohns_rho() const;
};

// One for each stock of a model that has this name.
Names retrospective_names(const std::string& model, const ModelSpec& spec);

// Throws InputError unless every SRA of the study, of which there must be one, can lose so many.
void check_retrospective(const Study& study, int years);

std::vector<Retrospective> retrospectives(const Study& study, const FitSource& fits, int years,
                                          const RunOptions& options);

}  // namespace shoal
