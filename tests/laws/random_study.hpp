// Invented studies, each with a random choice of features. The same seed gives the same study.
#pragma once

#include <random>
#include <set>

#include "tests/support/projected.hpp"

namespace shoal::test {

using Features = std::set<std::string>;

// Every feature that a model or a procedure may have, and whether two can be in one procedure.
Names all_features();
bool can_meet(const std::string& a, const std::string& b);

struct RandomFleet {
  std::string name, area, unit;  // the last two are empty in a study with no areas
  double share = 0, fixed = 0;
  std::string own_gear;  // its curves and its discarding, as a procedure's controls
};

struct RandomProcedure {
  std::string name, keys;
  Features features;
  double least_size = 0, most_size = kInfinity;

  bool has(const std::string& feature) const { return features.contains(feature); }
};

class RandomStudy {
 public:
  static constexpr int kFirstYear = 2001, kFirstFuture = 2013, kLastYear = 2020, kReplicates = 3;
  static constexpr double kClassWidth = 3;

  explicit RandomStudy(int seed);

  bool has(const std::string& feature) const { return features_.contains(feature); }
  const Features& features() const { return features_; }
  const std::vector<RandomFleet>& fleets() const { return fleets_; }
  const std::vector<RandomProcedure>& procedures() const { return procedures_; }
  const Names& stocks() const { return stocks_; }
  const Names& units() const { return units_; }
  double m() const { return m_; }

  // A series of one of the stocks or units.
  std::string of_unit(const std::string& series, const std::string& unit) const;
  // The key that a rule on the true stock needs, with a comma before it.
  std::string stock_key() const { return has("stocks") ? ", stock = 'cod'" : ""; }
  // Lines that give every stock, or every fleet, one more key.
  std::string for_stocks(const std::string& line) const;
  std::string for_fleets(const std::string& line) const;
  // Lines after which the environment acts on nothing, or no TAC is committed.
  std::string without_environment() const;
  std::string uncommitted() const;
  // A table of steady Fs for the fleets, from the first year to this one.
  std::string f_table(int last_year) const;

  // With these lines of TOML laid over it, and these procedures in place of its own if any are
  // given.
  Study load(const std::string& changes = "", const std::string& procedures = "",
             const Files& more = {}) const;
  // In double precision, so that the laws can be held tightly.
  Projected run(const std::string& changes = "", const std::string& procedures = "",
                const Files& more = {}) const;
  std::string text() const;

 private:
  double between(double least, double most);
  bool chance(double share) { return between(0, 1) < share; }
  void say(const std::string& line) { model_ += line + "\n"; }
  void write_projection();
  void write_stock(const std::string& path);
  void add_fleet(const std::string& area, const std::string& unit, int count);
  void write_fleets();
  void write_indices();
  void add_procedure(const std::string& rule, const std::string& assessment,
                     const std::string& keys);
  void add_controls(RandomProcedure& procedure);
  void add_cycle(RandomProcedure& procedure);
  void write_procedures();

  std::mt19937 random_;
  Features features_;
  Names stocks_, areas_{""}, units_{""};
  std::vector<RandomFleet> fleets_;
  std::vector<RandomProcedure> procedures_;
  double m_ = 0, usual_catch_ = 0;
  std::string model_;
  Files files_;
};

// The seeds of the quick set, or those that SHOAL_LAW_SEEDS gives as FIRST:LAST.
std::vector<int> law_seeds();
std::vector<int> quick_seeds();

class Law : public testing::TestWithParam<int> {
 protected:
  void TearDown() override;

  const RandomStudy study_{GetParam()};
};

}  // namespace shoal::test
