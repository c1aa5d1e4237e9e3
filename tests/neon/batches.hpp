// A batch and its expected record as a stream of bytes, from one machine to another of the same
// byte order. The kernel's inputs are plain data, so they travel as they are.
#pragma once

#include <cstdint>
#include <iostream>
#include <vector>

#include "kernels/batch.hpp"
#include "kernels/procedure/procedure.hpp"

namespace shoal::kernel {

template <class T>
struct PortableBatch {
  struct Sizes {
    Model model;
    int replicates = 0, record_rows = 0;
    Program metrics;
  };
  std::vector<Sizes> sizes;  // one, and then another for the perceived model if there is one
  std::vector<T> om;
  std::vector<UnitRule> rules;
  std::vector<Instruction> code;
  std::vector<float> expected;
  std::vector<char> lists{};  // the model's, end to end

  void gather_lists() {
    if (const Model* perceived = sizes[0].model.perception.model)
      sizes.push_back({*perceived, 0, 0, {}});
    for (Sizes& own : sizes)
      own.model.each_list([&](const auto& list) {
        const char* first = reinterpret_cast<const char*>(list.items);
        lists.insert(lists.end(), first, first + list.count * sizeof *list.items);
      });
  }

  template <class Move>
  void each_part(const Move& move) {
    move(sizes), move(om), move(rules), move(code), move(expected), move(lists);
  }

  // The series, events and metrics of every trajectory.
  std::vector<float> run(void (*launch)(const Batch<T>&, T*, T*), int width) const {
    const Sizes& own = sizes[0];
    const int procedures = static_cast<int>(rules.size()) / own.model.units;
    std::vector<float> values(static_cast<std::size_t>(procedures) * own.replicates * width);
    const Output output{0, width, own.replicates, values.data(), own.replicates};
    std::vector<T> record(static_cast<std::size_t>(own.record_rows) * kRowWidth),
        scratch(static_cast<std::size_t>(own.model.scratch_rows) * kRowWidth);
    launch({&own.model, om.data(), own.replicates, rules.data(), procedures, code.data(),
            static_cast<int>(code.size()), own.metrics, own.record_rows, &output, 1},
           record.data(), scratch.data());
    return values;
  }
  int expected_width() const {
    return static_cast<int>(expected.size() / (rules.size() / sizes[0].model.units) /
                            sizes[0].replicates);
  }

  void write(std::ostream& out) {
    gather_lists();
    each_part([&](const auto& values) {
      const std::uint64_t count = values.size();
      out.write(reinterpret_cast<const char*>(&count), sizeof count);
      out.write(reinterpret_cast<const char*>(values.data()), count * sizeof values[0]);
    });
  }
  bool read(std::istream& in) {
    each_part([&](auto& values) {
      std::uint64_t count = 0;
      in.read(reinterpret_cast<char*>(&count), sizeof count);
      values.resize(count);
      in.read(reinterpret_cast<char*>(values.data()), count * sizeof values[0]);
    });
    if (!in.good()) return false;
    const char* next = lists.data();
    if (sizes.size() > 1) sizes[0].model.perception.model = &sizes[1].model;
    for (Sizes& own : sizes)
      own.model.each_list([&](auto& list) {
        list.items = reinterpret_cast<decltype(list.items)>(next);
        next += list.count * sizeof *list.items;
      });
    return true;
  }
};

}  // namespace shoal::kernel
