// How this machine goes through a plan: in what order, how much at once, and what it keeps in
// memory meanwhile. None of it changes a result.
#pragma once

#include "host/projection/engine.hpp"
#include "host/projection/plan.hpp"

namespace shoal {

class WorkOrder {
 public:
  // `spare_bytes` is the memory beyond what the threads need.
  WorkOrder(const Study& study, const Plan& plan, const Engine& engine, double spare_bytes);

  int threads() const { return engine_.threads(); }
  ThreadPlan for_pieces(std::size_t count) const;
  ThreadPlan for_summaries(std::size_t count) const;
  // For the models' rows, and for metrics that await their summary.
  double om_bytes() const { return om_bytes_; }
  double column_bytes() const { return column_bytes_; }
  // A block of groups goes under every model before the next does, so it can soon be summarised.
  std::size_t piece_at(std::size_t turn) const;

 private:
  const Plan& plan_;
  const Engine& engine_;
  double om_bytes_ = 0, column_bytes_;
  bool holds_every_om_ = false;
  int groups_per_block_;
};

}  // namespace shoal
