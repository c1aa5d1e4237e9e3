#include "host/run/schedule.hpp"

#include "host/projection/projector.hpp"

namespace shoal {
namespace {

constexpr double kMostColumnBytes = 48e6;
constexpr double kMostOmBytesForBlocks = 128e6;
// Enough to share a replicate's inputs in a warp, or to repay building a model's rows again.
constexpr int kManyProcedures = 256;

}  // namespace

WorkOrder::WorkOrder(const Study& study, const Plan& plan, const Engine& engine, double spare_bytes)
    : plan_(plan),
      engine_(engine),
      column_bytes_(std::min(kMostColumnBytes, spare_bytes / 4)),
      groups_per_block_(plan.groups()) {
  const double every_om = om_bytes_of(study, engine.double_precision());
  if (plan.summary_only) {
    om_bytes_ = spare_bytes / 2;
    holds_every_om_ = every_om <= om_bytes_;
    return;
  }
  const double each = 4.0 * plan.models * plan.replicates * plan.procedures_per_piece *
                      std::max(study.metrics.columns(), 1);
  const double fitting = std::floor(column_bytes_ / 2 / each);  // two blocks may overlap
  if (each * plan.groups() <= column_bytes_ || fitting < 1 || engine.gpus() != nullptr ||
      every_om > std::min(kMostOmBytesForBlocks, spare_bytes / 2))
    return;
  groups_per_block_ = static_cast<int>(fitting);
  om_bytes_ = every_om + 1;
}

ThreadPlan WorkOrder::for_pieces(std::size_t count) const {
  if (!plan_.pieces_are_projected()) return {engine_.threads()};
  return engine_.thread_plan(count, 1.0 * plan_.replicates_per_piece * plan_.procedures_per_piece);
}

ThreadPlan WorkOrder::for_summaries(std::size_t count) const {
  const bool wants_many = engine_.gpus() != nullptr || !holds_every_om_;
  return engine_.thread_plan(
      count, 1.0 * plan_.models * plan_.replicates * plan_.procedures_per_piece,
      wants_many ? divide_up(kManyProcedures, plan_.procedures_per_piece) : 1);
}

std::size_t WorkOrder::piece_at(std::size_t turn) const {
  if (plan_.summary_only) return turn;
  const std::size_t groups = plan_.groups(), oms = plan_.pieces() / groups,
                    per_block = oms * groups_per_block_;
  const std::size_t first = turn / per_block * groups_per_block_,
                    width = std::min<std::size_t>(groups_per_block_, groups - first);
  return turn % per_block / width * groups + first + turn % per_block % width;
}

}  // namespace shoal
