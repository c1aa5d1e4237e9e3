// Holds the metrics of newly projected pieces until their group is whole, so that it is summarised
// without unpacking what has just been packed.
#pragma once

#include <map>
#include <mutex>

#include "host/projection/plan.hpp"

namespace shoal {

class FreshColumns {
 public:
  using ByModel = std::vector<std::vector<float>>;  // [model][procedure][replicate][column]

  FreshColumns(const Plan& plan, int columns, double most_bytes)
      : plan_(plan), columns_(columns), room_(most_bytes), passed_over_(plan.groups()) {}

  // Gives the group's columns if this piece was its last. A group is passed over if there is no
  // room for it, or if a piece comes without columns. Several threads may call it at once.
  std::optional<ByModel> add(const Piece& piece, std::vector<float> columns);

 private:
  struct Group {
    ByModel models;
    int pieces = 0;
  };

  void place(const Piece& piece, std::vector<float> columns, std::vector<float>& into) const;

  const Plan& plan_;
  int columns_;
  double room_;
  std::vector<bool> passed_over_;
  std::map<int, Group> open_;
  std::mutex mutex_;
};

}  // namespace shoal
