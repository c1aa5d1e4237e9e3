#include "host/run/fresh_columns.hpp"

namespace shoal {

std::optional<FreshColumns::ByModel> FreshColumns::add(const Piece& piece,
                                                       std::vector<float> columns) {
  const int number = piece.procedures.first / plan_.procedures_per_piece;
  const double bytes = 4.0 * plan_.models * plan_.replicates * piece.procedures.count * columns_;
  const std::lock_guard lock(mutex_);
  if (passed_over_[number] || columns.empty() || (!open_.contains(number) && bytes > room_)) {
    passed_over_[number] = true;
    room_ += open_.erase(number) > 0 ? bytes : 0;
    return std::nullopt;
  }
  if (!open_.contains(number)) room_ -= bytes;
  Group& group = open_[number];
  group.models.resize(plan_.models);
  place(piece, std::move(columns), group.models[piece.model]);
  if (++group.pieces < plan_.models * plan_.ranges()) return std::nullopt;
  room_ += bytes;
  return std::move(open_.extract(number).mapped().models);
}

void FreshColumns::place(const Piece& piece, std::vector<float> columns,
                         std::vector<float>& into) const {
  if (plan_.ranges() == 1) return into.swap(columns);
  const std::ptrdiff_t each = std::ptrdiff_t{piece.replicates.count} * columns_;
  into.resize(static_cast<std::size_t>(piece.procedures.count) * plan_.replicates * columns_);
  for (std::ptrdiff_t p = 0; p < piece.procedures.count; ++p)
    std::copy_n(&columns[p * each], each,
                &into[(p * plan_.replicates + piece.replicates.first) * columns_]);
}

}  // namespace shoal
