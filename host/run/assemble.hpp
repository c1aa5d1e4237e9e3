// Builds the results file from the pieces of a run, whether they are computed now, were saved
// earlier, or come from shards.
#pragma once

#include "host/common/parallel.hpp"
#include "host/results/encoded_piece.hpp"
#include "host/sweep/monitor.hpp"

namespace shoal {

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

// For progress: trajectories, or replicates if there are no procedures.
double work_in(const Piece& piece);
void begin_projecting(Monitor& monitor, const Plan& plan, double total,
                      const char* stage = "projecting");

struct Assembly {
  const Study& study;
  const Plan& plan;
  const Schema& schema;
  const Provenance& provenance;
  FitSource fits;
  // Called from several threads. `later` queues a job for the writing thread.
  std::function<EncodedPiece(std::size_t number, Writer& later)> encoded;
  // A group of procedures' summary, if it has been made already.
  std::function<std::optional<Summary>(int group)> summary = [](int) { return std::nullopt; };
};

void assemble(const Assembly& assembly, h5::File& file, Engine& engine, Monitor& monitor);

}  // namespace shoal
