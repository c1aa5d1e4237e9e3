// How a sweep is cut into pieces, and which series it keeps.
//
// A piece is some procedures on some replicates of one model. It is the unit of work, of
// checkpoints and of HDF5 chunks. The cut depends only on the study and on what is stored, never on
// the machine, so any threads, ranks or shards agree on it.
//
// If only summaries are stored, the pieces hold the history alone. The unit of projection is then a
// group of procedures under every model.
#pragma once

#include "host/operating_model/state/om_rows.hpp"
#include "host/study/study.hpp"

namespace shoal {

struct ProcedureGroup {
  int first = 0, count = 0;

  std::vector<int> members() const;
};

struct Piece {
  int model = 0;
  Replicates replicates;
  ProcedureGroup procedures;
};

struct Plan {
  // Throws InputError for a series that no model has.
  Plan(const Study& study, const StorageOptions& storage);

  int models, replicates, procedures;
  Names series;
  int stored_replicates = 0;  // whose series are kept
  int compression;
  bool summary_only;
  int replicates_per_piece = 1, procedures_per_piece = 1;
  double largest_group = 1;  // the procedures in a piece, were there many

  int ranges() const { return divide_up(replicates, replicates_per_piece); }
  // With no procedures there is still one, empty, for the history.
  int groups() const { return std::max(1, divide_up(procedures, procedures_per_piece)); }
  Replicates range(int number) const;
  ProcedureGroup group(int number) const;
  bool pieces_are_projected() const { return procedures > 0 && !summary_only; }
  int pieces_per_range() const { return summary_only ? 1 : groups(); }
  std::size_t pieces() const { return first_piece(models, 0); }
  std::size_t first_piece(int model, std::size_t range) const {
    return (static_cast<std::size_t>(model) * ranges() + range) * pieces_per_range();
  }
  Piece piece(std::size_t number) const;
  double trajectories() const { return static_cast<double>(models) * replicates * procedures; }
  int stored_in(Replicates range) const {
    return std::clamp(stored_replicates - range.first, 0, range.count);
  }
};

// The series of a kind that any model has, without second names for the same rows.
Names series_of_kind(const Study& study, std::initializer_list<Series::Kind> kinds);

inline StorageOptions metrics_only() { return {false, {}, std::nullopt, 0}; }

}  // namespace shoal
