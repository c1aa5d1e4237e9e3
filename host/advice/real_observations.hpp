// What is really known when advice is given: the study's tables, with any later data and TACs.
#pragma once

#include "host/operating_model/state/observed_data.hpp"
#include "host/study/study.hpp"
#include "shoal/requests.hpp"

namespace shoal {

// The first reference model. Advice takes its fleets, indices and timetable.
const OperatingModel& advising_model(const Study& study);
int first_decision_year(const OperatingModel& model);

class RealObservations {
 public:
  // Throws InputError.
  RealObservations(const Study& study, const AdviceRequest& request);
  RealObservations(const RealObservations&) = delete;
  RealObservations& operator=(const RealObservations&) = delete;

  // The advising model, with the later data.
  const OperatingModel& model() const { return model_; }
  const ObservedData& observed() const { return observed_; }
  int year() const { return year_; }  // of the advice
  // On what was replaced, converted or is still missing.
  const Names& notes() const { return notes_; }
  // In a calendar year; missing if it is not known.
  double tac(int unit, int year) const;

 private:
  void set_tac(int unit, int year, double tonnes, const char* flag);
  void set_stated_tacs(const AdviceRequest& request);
  void note_gaps();

  Names notes_;
  OperatingModel model_;
  int year_;
  ObservedData observed_;
};

// A model's own tables.
ObservedData observed_in_tables(const OperatingModel& model, std::uint64_t seed);

}  // namespace shoal
