// Builds the results file from the pieces of a run, whether they are computed now, were saved
// earlier, or come from shards.
#pragma once

#include "host/common/parallel.hpp"
#include "host/projection/monitor.hpp"
#include "host/results/encoded_piece.hpp"
#include "host/run/schedule.hpp"

namespace shoal {

// Pieces, or groups, from `first` up to `end`.
struct PieceRange {
  std::size_t first = 0, end = 0;

  std::size_t size() const { return end - first; }
};

std::string fits_name(DrawSet draw_set);
std::string piece_name(std::size_t number);
std::string summary_name(std::size_t group);
std::string to_bytes(const PackedFits& fits);
PackedFits to_fits(std::string_view bytes);

// Notes the rejected draws of each conditioning. Throws InputError if fewer models than are needed
// kept any.
enum class Needed { kAnyModel, kEveryModel };
void require_kept_draws(const Study& study, const FitSource& fits, const std::vector<int>& models,
                        Needed needed, Monitor& monitor);
std::vector<int> all_models(const Study& study);
std::vector<std::vector<bool>> kept_by_model(const Study& study, const FitSource& fits);

// For progress: trajectories, or replicates if the piece has no procedures.
double work_in(const Piece& piece);
double work_in_group(const Plan& plan, std::size_t group);
void begin_pieces(Monitor& monitor, const Plan& plan, PieceRange pieces, const char* stage);
void begin_groups(Monitor& monitor, const Plan& plan, PieceRange groups, const char* stage);

struct Assembly {
  const Study& study;
  const Plan& plan;
  const Schema& schema;
  const Provenance& provenance;
  FitSource fits;
  const char* stage;  // for progress
  // Both are called from several threads, and each call may use `threads_per_task` of its own.
  // `later` queues a job for the writing thread. The second is for a plan that keeps only
  // summaries.
  std::function<std::vector<EncodedPiece>(Bundle numbers, int threads_per_task,
                                          WriterThread& later)>
      encoded;
  std::function<std::vector<Summary>(Bundle groups, int threads_per_task, WriterThread& later)>
      projected;
  // A group of procedures' summary, if it has been made already.
  std::function<std::optional<Summary>(int group)> summary = [](int) { return std::nullopt; };
};

void assemble(const Assembly& assembly, h5::File& file, const WorkOrder& order, Monitor& monitor);

}  // namespace shoal
