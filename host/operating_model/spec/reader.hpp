// Reads the parts of one operating model. The members are defined in the files named beside them.
#pragma once

#include <functional>
#include "host/operating_model/spec/spec.hpp"

namespace shoal {

// What the procedures need of a model, given its stocks, areas and fleets.
using NeedsOf = std::function<Needs(const ModelSpec&)>;

// The top-level keys that describe an operating model, and so may be overridden.
const Names& model_keys();

// `root` holds those keys, with the model's overrides applied. Problems are reported, and leave the
// result unfit for use.
ModelSpec read_model(const Node& root, const NeedsOf& needs_of, Library& library,
                     Problems& problems);

class ModelReader {
 public:
  ModelReader(Library& library, Problems& problems) : library_(library), problems_(problems) {}
  ModelSpec read(const NeedsOf& needs_of, const Node& root);  // read_model.cpp

 private:
  enum class Time { kConstant, kYearly };
  enum class CurveUse {
    kWeight,
    kMaturity,
    kMortality,
    kSelectivity,
    kRetention,
    kNumbers,
    kAreaShare
  };

  // read_parameters.cpp
  std::optional<Parameter> parameter(Section& section, std::string_view key, Range range,
                                     Time time = Time::kConstant);
  Parameter required(Section& section, std::string_view key, std::string_view example, Range range,
                     Time time = Time::kConstant);
  void read_yearly(Section& form, Parameter& parameter);
  std::map<int, Distribution> by_year(Section& section, std::string_view key, Range range);

  // read_curves.cpp
  template <class Value, class Read>
  Value by_sex(Section& section, std::string_view key, const StockSpec& stock, const Read& read);
  // A table's `column` is by default named as the key is.
  Curve curve(Section& section, std::string_view key, CurveUse use, const StockSpec& stock,
              std::string_view column = "");
  Curve curve_of_sex(Section& section, std::string_view key, CurveUse use, const StockSpec& stock,
                     std::string_view column);
  // Empty if the key is absent.
  std::vector<Curve> curve_by_stock(Section& section, std::string_view key, CurveUse use);
  void read_ogive(Section& form, Curve& curve, CurveUse use, const StockSpec& stock);
  Growth growth(Section& section, const StockSpec& stock);
  Growth growth_of_sex(Section& section, std::string_view key, const StockSpec& stock);

  // read_tables.cpp
  std::shared_ptr<const AgeTable> age_table(Section& form, std::string_view default_column,
                                            Range range, const StockSpec& stock,
                                            AgeTable::Axis time);
  std::shared_ptr<const YearTable> year_table(Section& form, std::string_view key,
                                              const std::string& default_column, Range range);

  // read_recruitment.cpp
  void read_recruitment(Section& section, RecruitmentSpec& recruitment);
  void read_stock_recruit(Section& section, StockSpec& stock);
  Parameter curve_kind(Section& section);

  // read_stock.cpp
  void read_stocks(Section& root);
  StockSpec stock(Section& section, const std::string& name);
  void read_pooled(Section& section, StockSpec& stock);
  void read_life_cycle(Section& section, StockSpec& stock);
  void read_spatial_distribution(Section& section, StockSpec& stock);
  void read_movement(Section& section, StockSpec& stock);
  void read_targets(Section& section, StockSpec& stock);

  // read_fishery.cpp
  void read_areas(Section& root, Section& projection);
  void read_fleets(Section& root);

  int selectivity(Section& section, const std::string& owner);

  YearlyError yearly_error(Section& section, std::string_view mean_key);
  void read_errors(Section& root);

  // read_observations.cpp
  void read_indices(Section& root);
  IndexFuture future(Section& section);
  void read_catch_numbers(Section& fleet, const FleetSpec& spec);
  void read_length_sample(Section& owner, LengthSampleSpec sample);
  void read_environment(Section& root);
  void read_assessment(Section& root);

  // read_model.cpp
  void read_timeline(Section& projection);
  void read_conditioning(Section& conditioning);
  void read_reference(Section& reference);
  void read_resampling(Section& projection);
  void take_season_shares_from_data(const Node& fleets);

  Library& library_;
  Problems& problems_;
  ModelSpec spec_;
};

// read_data.cpp. Null if a table cannot be read.
std::shared_ptr<const Data> read_data(Section& data, const ModelSpec& spec, Library& library);

// The keys of [data] whose tables may bring observations that rules read.
const Names& observed_tables();

// read_data.cpp: tables of later observations, by those keys, laid over a model's own. Every catch
// or index that they replace gets a note.
Data with_new_data(const ModelSpec& spec, const std::map<std::string, const Table*>& tables,
                   Names& notes);

// check_data.cpp: gaps, and observations that the model cannot use.
void check_data(const ModelSpec& spec, const Place& study, Problems& problems);
// check_model.cpp: what only the whole model can show to be wrong.
void check_model(const ModelSpec& spec, const Place& study, Problems& problems);
// note_unused.cpp: what the study states, but the model does not use as stated.
void note_unused(const Node& root, const ModelSpec& spec, Problems& problems);

// read_observations.cpp: the likelihood weights of a fleet's or an index's samples.
CompositionWeights read_weights(Section& section);

// Names of stocks, areas, fleets and indices appear in formulas and in the results file.
void check_names(Section& section, int most);

}  // namespace shoal
