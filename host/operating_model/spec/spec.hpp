// One operating model as its study describes it. docs/study-file.md explains each key.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <optional>

#include "host/operating_model/spec/data.hpp"
#include "host/operating_model/spec/distribution.hpp"
#include "host/operating_model/spec/procedure_needs.hpp"
#include "host/operating_model/spec/shortcut_keys.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal {

struct Timeline {
  int first_year = 0;
  int history_years = 0;
  int years = 0;  // with the projection
  int seasons = 1;
  // Calendar years whose mean biology holds the reference points. They may precede the first.
  std::optional<YearSpan> reference_years;

  int first_future() const { return first_year + history_years; }
  int last_year() const { return first_year + years - 1; }
  YearSpan history() const { return {first_year, first_future() - 1}; }
  int future_years() const { return years - history_years; }
};

// A quantity that may be drawn for each replicate and may change from year to year.
struct Parameter {
  struct Knot {
    int year = 0;
    Distribution value;
  };

  std::string name;
  Place place;
  Range range;
  std::vector<Knot> knots;  // at least one
  bool in_steps = false;    // otherwise linear between the knots
  Distribution trend, log_sd, autocorrelation;
  std::optional<int> from;  // the first year of the trend and the noise

  Parameter(double value = 0)
      : knots{{0, Distribution::fixed(value)}} {}  // NOLINT(google-explicit-constructor)
  bool varies() const {
    return knots.size() > 1 || !trend.is_fixed_at(0) || !log_sd.is_fixed_at(0);
  }
  bool is_fixed_at(double value) const { return !varies() && knots[0].value.is_fixed_at(value); }
  double typical() const { return knots[0].value.median(); }
};

// Fish of one sex that settled in one season. Seasons count from 0.
struct Morph {
  int sex = 0;  // females first
  int settlement = 0;
};

// Values from a table by age, and by whichever of these it also has a column for.
struct AgeTable {
  enum Axis { kDraw, kYear, kSeason, kSex, kSettlement, kArea, kAxes };
  using Where = std::array<int, kAxes>;  // all from 0 but the calendar year

  int ages = 0;
  // The values that each axis takes, in order. Each holds until the next, and draws repeat in turn.
  std::array<std::vector<int>, kAxes> levels;
  std::vector<double> values;

  int count(Axis axis) const { return count_of(levels[axis]); }
  bool has_year(int year) const {
    return std::binary_search(levels[kYear].begin(), levels[kYear].end(), year);
  }
  const double* at(Where where) const;
};

// Values from a table by year, and by draw if it has that column.
struct YearTable {
  int draws = 1;
  std::map<std::pair<int, int>, double> values;  // by draw and year

  double at(int draw, int year) const;  // missing if absent
};

// Something that depends on age, such as weight, M, selectivity or a share in an area.
struct Curve {
  enum class Form {
    kFlat,
    kTable,
    kAllometric,
    kLorenzen,
    kLogisticLength,
    kLogisticAge,
    kDomeLength,
    kDomeAge
  };

  Form form = Form::kFlat;
  Parameter level = 1;  // the whole curve's multiplier
  Parameter power;      // allometric and Lorenzen
  Parameter low, high;  // 50% and 95% of a logistic; 5% and the peak of a dome
  Parameter tail = 1;   // a dome's value at Linf or at the oldest age
  std::shared_ptr<const AgeTable> table;
  int zero_through = -1;    // ages up to this have 0
  int estimated = 0;        // how many of low, high and tail the SRA fits
  std::vector<int> blocks;  // the years from which it fits them afresh
  Place place;
  std::shared_ptr<const Curve> male;  // if the sexes differ
  bool is_of_one_sex = false;

  const Curve& of_sex(int sex) const { return sex == 1 && male ? *male : *this; }

  bool is_ogive() const { return form >= Form::kLogisticLength; }
  bool is_dome() const { return form == Form::kDomeLength || form == Form::kDomeAge; }
  bool uses_length() const {
    return form == Form::kAllometric || form == Form::kLogisticLength || form == Form::kDomeLength;
  }
  bool any_uses_length() const { return uses_length() || of_sex(1).uses_length(); }
  bool varies() const;
};

struct Growth {
  Parameter linf, k, t0;
  std::shared_ptr<const AgeTable> table;
  std::shared_ptr<const Growth> male;

  const Growth& of_sex(int sex) const { return sex == 1 && male ? *male : *this; }
};

// In the order of their names in a study.
enum class CurveKind { kBevertonHolt, kRicker, kFlatTop, kRickerPower, kSegmented, kConstant };

struct RecruitmentSpec {
  Parameter curve = 0;                   // a CurveKind, which may be drawn
  std::optional<Parameter> alpha, beta;  // in place of steepness and the stock's scale
  Parameter power = 1, depensation;
  Parameter steepness = 0.7, sigma_r, r0_scale = 1;
  std::optional<Parameter> autocorrelation;
  std::optional<Parameter> cycle_period, cycle_phase;
  Parameter cycle_amplitude;
  Parameter strong_probability, strong_multiplier = 1;
  std::map<int, Distribution> multipliers;
  std::shared_ptr<const YearTable> deviations, recruits;

  std::vector<CurveKind> kinds() const;  // that some replicate may have
};

// A level that conditioning must reach (`depletion` method) or is drawn toward (a prior in the
// SRA).
struct StockTarget {
  enum class Kind { kDepletion, kMeanSsb, kMeanBiomass };
  Kind kind = Kind::kDepletion;
  Parameter value;
  double log_sd = 0;
  YearSpan years;
  Place place;
};

struct StockSpec {
  std::string name;  // empty for a study's only [stock]
  std::string path;
  Place place;
  int first_age = 0, ages = 0;
  bool plus_group = true;
  bool ages_yearly = false;  // with several seasons; otherwise ages count steps
  int sexes = 1;
  Parameter female_share = 0.5;
  std::map<int, Parameter> settlement;  // relative shares by season, where ages are yearly
  int spawning_season = 0;
  double f_before_spawning = 0, m_before_spawning = 0;
  std::optional<YearSpan> unfished_years;
  kernel::FMeasure f_measure = kernel::FMeasure::kApical;
  YearSpan fbar_ages;
  Curve m, weight, maturity;
  std::optional<Curve> fecundity;
  bool has_maturity = true;
  std::optional<Growth> growth;
  double length_cv = 0.1;
  std::optional<bool> sorted_by_length;  // if the study says
  RecruitmentSpec recruitment;
  std::vector<std::optional<Curve>> in_area;  // relative shares; none where it does not occur
  int rest_area = -1;                         // this area has what the others leave
  // Areas keep their fish. The shares are then those of the recruits, and fish move by rates.
  bool areas_keep_fish = false;
  std::map<std::pair<int, int>, Curve> movement;  // from and to
  std::optional<Parameter> r0, ssb0;
  std::optional<Curve> numbers;
  std::vector<StockTarget> targets;
  std::optional<double> m_log_sd, steepness_sd;  // of the priors under which the SRA estimates them
  int age_draws = 0, aged_fish = 0;

  bool pooled = false;
  Parameter pooled_biomass, pooled_loss, pooled_recruitment;

  bool occurs_in(int area) const;
  // The females' come first.
  std::vector<Morph> morphs() const;
  int cells() const;
};

struct CompositionWeights {
  double ages = 1, lengths = 1, mean_length = 1, mean_weight = 1, stocks = 1;
};

struct FleetSpec {
  std::string name;
  Place place;
  int area = 0;
  int selectivity = 0;           // in ModelSpec::selectivities
  std::vector<Curve> retention;  // by stock; empty if all sizes are kept
  Parameter discard_rate, discard_mortality = 1;
  Parameter equilibrium_catch, equilibrium_f;
  std::vector<Curve> landed_weight, discard_weight;  // by stock; empty for the stock's own
  bool on_effort = false;                            // or on its stated F
  bool states_f = false;
  kernel::CatchKind catch_kind = kernel::kLandedWeight;  // of its table of catches
  std::vector<double> relative_f, reference_f;           // by season, if they are stated
  Parameter catchability = 1;
  double catch_log_sd = 0.1;
  std::vector<double> season_shares;
  Parameter fixed_catch, share;
  CompositionWeights weights;

  bool discards() const { return !retention.empty() || !discard_rate.is_fixed_at(0); }
  // Whether its weights are those of any fish of an age, so that sorting by length changes them.
  // Weights that it states by age are of the fish as they were sorted.
  bool sorts_landings(int stock, int sex) const {
    return landed_weight.empty() || landed_weight[stock].of_sex(sex).uses_length();
  }
  bool sorts_discards(int stock, int sex) const {
    return discard_weight.empty() ? sorts_landings(stock, sex)
                                  : discard_weight[stock].of_sex(sex).uses_length();
  }
  // Whether its table of catches gives this kind of weight.
  bool counts_as(kernel::CatchKind kind) const {
    return catch_kind == kind || (!discards() && (catch_kind == kernel::kLandedWeight ||
                                                  catch_kind == kernel::kDeadWeight));
  }
};

struct IndexFuture {
  enum class Noise { kGiven, kResample, kResiduals };
  int from = 0, every = 1;
  Noise noise = Noise::kGiven;
  Parameter log_sd, autocorrelation;
  bool residual_autocorrelation = false;
  std::optional<Parameter> beta;
  Parameter q_trend;
  // For an index of one age: those of the younger ages of its survey, with whose errors its own are
  // correlated.
  Names younger;
  double age_correlation = 0;

  bool falls_in(int year) const { return year >= from && (year - from) % every == 0; }
};

struct IndexSpec {
  enum class Measure { kBiomass, kNumbers, kSsb, kDepletion, kRecruitment };
  std::string name;
  Place place;
  Measure measures = Measure::kBiomass;
  int selectivity = -1, area = -1, stock = -1;  // -1: all
  int first_season = 0, last_season = 0;
  double time = 0;            // within the step
  std::vector<Curve> weight;  // by stock; empty for the stock's own
  std::optional<int> only_age;
  std::optional<Parameter> q;
  std::optional<double> q_log_sd;  // makes `q` the median of a prior
  Parameter beta = 1, catchability = 1;
  std::optional<double> log_sd;
  double sd_multiplier = 1, likelihood_weight = 1;
  CompositionWeights weights;
  std::optional<IndexFuture> future;
  std::optional<int> data_lag;
  bool hidden = false;  // from the rules
};

struct Selectivity {
  std::string owner;
  std::vector<Curve> by_stock;
  bool rescaled = true;  // to peak at 1
};

struct UnitSpec {
  std::string name;  // empty for a study with no areas
  std::optional<double> last_tac;
  std::map<int, double> committed;
};

// A mean-one lognormal error times a mean, from a given year.
struct YearlyError {
  Parameter mean = 1, log_sd;
  int from = 0;
  bool is_none() const { return mean.is_fixed_at(1) && log_sd.is_fixed_at(0); }
};

// The reference points that a study may have.
enum class FPoint { kMsy, kTarget, kSpr, kF01, kMax, kCrash };
// What follows `f_`, `ssb_` and `catch_` in the names of their series.
const Names& point_names();

// Of the lengths of a fleet's catch or of a survey.
struct LengthSampleSpec {
  std::string owner;
  Place place;
  int fleet = -1, index = -1;
  int draws = 0;
  double above = 0;
  std::optional<double> class_width;
};

// The numbers at age of a fleet's catch, or the multinomial sample of a survey's.
struct AgeSampleSpec {
  std::string owner;
  Place place;
  int fleet = -1, first_index = -1;  // a survey has one index for each age
  int stock = 0, ages = 0;
  kernel::CatchKind counts = kernel::kLandedNumbers;
  std::vector<double> log_sd{};  // by age; with draws, of the total
  double age_correlation = 0;
  int draws = 0;
};

// A series such as a temperature. What is not stated comes from its past.
struct EnvironmentSpec {
  std::string name;
  Place place;
  std::optional<Parameter> mean, sd, autocorrelation;
  Parameter observation_sd;
  Parameter on_recruits, on_m;  // the change in the log of each, for a unit above the past mean
  int stock = -1;               // that it acts on; -1 for all
  int delay = 0;                // in years, before it acts
  std::optional<int> data_lag;

  bool acts_on(int s) const { return stock < 0 || stock == s; }
};

// What a model changes in every procedure's assessment.
struct AssessmentSpec {
  std::optional<Parameter> bias, m, m_scale;
  ShortcutKeys shortcut;
  Names stated;  // its keys
};

struct ModelSpec {
  enum class Method { kSra, kDepletion, kGiven };

  Timeline time;
  int interval = 1, data_lag = 1;
  double max_f = 3;
  bool shares_tac = false;  // by stated shares; otherwise in the last year's ratio of F
  Method method = Method::kSra;
  YearSpan deviation_years;
  bool draws_from_hessian = false;
  int start_year = 0;          // of the model; later than the data only for `given`
  bool keeps_numbers = false;  // as given in every year, rather than only in the first
  kernel::CatchKind tac_counts = kernel::kLandedWeight, yield_counts = kernel::kLandedWeight;
  std::optional<YearSpan> resampled_biology, resampled_selectivity;
  bool holds_steepness = false;  // and R0, in reference points; otherwise alpha and beta
  std::optional<double> target_spr;
  std::optional<double> msy_spr;  // a proxy, in place of the highest yield
  std::vector<FPoint> points{FPoint::kMsy};
  std::optional<double> target_depletion;
  bool target_follows_biology = false;  // a share of each year's unfished SSB, not of ssb0

  Names areas;
  std::vector<int> unit_of_area;
  std::vector<UnitSpec> units;
  std::vector<StockSpec> stocks;
  std::vector<Selectivity> selectivities;
  std::vector<FleetSpec> fleets;
  std::vector<IndexSpec> indices;
  YearlyError implementation, reporting;
  std::array<YearlyError, kernel::kControlErrors> control_errors;
  std::vector<std::optional<double>> area_sizes;
  double effort_power = 0;
  std::vector<LengthSampleSpec> length_samples;
  std::vector<AgeSampleSpec> age_samples;
  std::vector<EnvironmentSpec> environment;
  AssessmentSpec assessment;
  Needs needs;
  std::shared_ptr<const Data> data;
  std::vector<Parameter> parameters;  // every one that the study states, for the results file
  std::map<std::string, int> numbered_draws;  // how many each table with a `draw` column has

  int unit_of(const FleetSpec& fleet) const { return unit_of_area[fleet.area]; }
  // The catches, effort or F that drive a fleet's history.
  const Observations& fishing_of(int fleet) const;
  // One season's part of a year of those. Effort and F are yearly rates.
  double fishing_in(int fleet, const Observation& year, int season) const;
  // Whether some of a stock's recruits are stated, and replace those of its curve.
  bool states_recruits(const StockSpec& stock) const;
  // Whether a fleet's retention is read fish by fish, as a size limit is, and not at each age's
  // mean length.
  bool sorts_by_length(const FleetSpec& fleet, int stock, int sex) const;
  bool sorts_by_length(const FleetSpec& fleet, int stock) const {
    return sorts_by_length(fleet, stock, 0) || sorts_by_length(fleet, stock, 1);
  }
  // The stock in a fleet's area, or that an index follows; the first if there are several.
  int stock_of(const FleetSpec& fleet) const;
  int stock_of(const IndexSpec& index) const;
  bool follows(const IndexSpec& index, int stock) const;
  // Whether a year's value is there for a decision at the start of that year.
  bool is_known_at_start(const IndexSpec& index) const;
  // Null unless the index is one age of a multinomial sample.
  const AgeSampleSpec* sample_of(int index) const;
};

template <class Spec>
Names names_of(const std::vector<Spec>& specs) {
  Names names;
  for (const Spec& spec : specs) names.push_back(spec.name);
  return names;
}

}  // namespace shoal
