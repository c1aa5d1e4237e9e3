// A number, or a distribution in its place.
#pragma once

#include <cstdint>
#include <memory>

#include "host/input/library.hpp"

namespace shoal {

double normal_quantile(double share);

// Every draw is one uniform put through the quantile function. So models that give a parameter
// different distributions still rank their replicates alike.
struct Distribution {
  enum class Kind { kFixed, kUniform, kNormal, kLognormal, kBeta, kSample, kInOrder };

  Kind kind = Kind::kFixed;
  double a = 0, b = 0;
  double low = 0, high = 1;                // of a beta
  double first_share = 0, last_share = 1;  // the part kept by truncation
  std::shared_ptr<const std::vector<double>> values;
  std::uint64_t stream = 0;  // parameters with the same stream share their uniform

  static Distribution fixed(double value) {
    Distribution distribution;
    distribution.a = value;
    return distribution;
  }
  bool is_fixed_at(double value) const { return kind == Kind::kFixed && a == value; }
  double quantile(double share) const;
  double median() const { return quantile(0.5); }
  double draw(std::uint64_t seed, int draw) const;
};

// Whether a table in a study is one of the forms of a distribution.
bool is_distribution(const Node& node);

// `key` must be present in the section.
Distribution read_distribution(Section& section, std::string_view key, Range range,
                               Library& library);
// Values that are drawn by the rows of a table, as all of its columns are.
Distribution rows_of_table(const Table& table, const std::string& file, std::vector<double> values,
                           Library& library);
// One column of the table that `key` names. Columns of one table are drawn together, by rows.
Distribution read_table_draws(Section& section, std::string_view key, const std::string& column,
                              Range range, Library& library);

}  // namespace shoal
