// Hands out the rows of a layout. The members are defined in the files named beside them.
#pragma once

#include "host/operating_model/layout/layout.hpp"
#include "host/operating_model/spec/variation.hpp"

namespace shoal {

template <class T>
kernel::List<T> list_of(const std::vector<T>& items) {
  return {items.data(), count_of(items)};
}

class Planner {
 public:
  Planner(const ModelSpec& spec, const Place& study)
      : spec_(spec), study_(study), years_(spec.time.years) {}
  Layout plan();  // layout.cpp

 private:
  // layout.cpp
  int rows(double count);
  int scratch(int count) { return std::exchange(scratch_, scratch_ + count); }
  kernel::ByYear by_year(int width, Varies varies);
  void set_sizes();
  void place_solver_rows();
  void place_rows_at_age();
  void place_scratch();
  void derive_history();

  // layout_series.cpp
  int name(const std::string& name, int row, Series::Kind kind = Series::Kind::kDynamic);
  int series(const std::string& label, Series::Kind kind = Series::Kind::kDynamic);
  int own_series(const std::string& base, const std::string& owner, bool alone,
                 Series::Kind kind = Series::Kind::kDynamic);
  int stock_series(const std::string& base, int s, Series::Kind kind = Series::Kind::kDynamic);
  // Lists a named series among those that procedures may see.
  int observed(int row, ObservedSeries::Kind kind, int owner, int age = 0);
  void place_series();
  void place_stock_series(int s);
  void place_unit_series(int u);
  void place_details();
  void place_indices(bool simulated);
  ReferenceRows place_references(int s);  // -1 for the sum of the stocks

  // layout_controls.cpp
  int place_control(int unit, ControlSlot slot);
  void place_control_series(int unit);
  void place_procedures_series();
  void place_controls();
  void place_vulnerability_parts();
  void place_length_sample(int i);
  void add_controls_to_projection();

  // layout_observations.cpp
  void place_catch_numbers();
  void place_environment();
  void place_age_samples();

  // layout_perception.cpp
  void place_estimates(int unit);
  void place_assessment_rows();
  void place_perceived_stock();

  // layout_population.cpp
  kernel::ByYear biology(int s, int width, Varies varies);
  void group_fleets();
  void place_stock(int s);
  void place_recruitment(int s);
  void place_cells(int s);
  void place_patch(kernel::Patch patch);
  void place_routes(int s);
  void place_fishery();
  void place_observation(int i);

  const ModelSpec& spec_;
  const Place& study_;
  int years_;
  Layout layout_;
  Layout::Lists lists_;
  kernel::Model& model_ = layout_.model;
  int om_ = 0, scratch_ = 0, history_events_ = 0;
};

}  // namespace shoal
