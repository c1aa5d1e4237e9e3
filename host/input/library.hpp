// The tables of a study, each parsed once however many operating models use it.
#pragma once

#include <any>
#include <map>
#include <memory>
#include <utility>

#include "host/input/inputs.hpp"
#include "host/input/section.hpp"
#include "host/input/table.hpp"
#include "host/input/workbook.hpp"

namespace shoal {

class Library {
 public:
  explicit Library(Inputs& inputs) : inputs_(inputs) {}

  // The table that a key names. Null, with the problem reported, if it cannot be read.
  const Table* table(Section& section, std::string_view key, const std::string& anchor) {
    const std::optional<std::string> name = section.text(key);
    if (!name) return nullptr;
    return remember<Table>(*name + '\n' + anchor, section.problems(),
                           [&] {
                             const TableName named(*name);
                             Table read(inputs_.bytes(named.file, section.place(key)),
                                        inputs_.place(*name), anchor, named.sheet);
                             if (!read.note().empty()) section.problems().note({}, read.note());
                             return read;
                           })
        .get();
  }

  // The table that was read under this name with this anchor, or null.
  const Table* known_table(const std::string& name, const std::string& anchor) const {
    const auto known = made_.find(name + '\n' + anchor);
    return known == made_.end()
               ? nullptr
               : std::any_cast<const std::shared_ptr<const Table>&>(known->second).get();
  }

  // Tables whose rows are taken in the order of their `draw` column, since they were last asked
  // for.
  void count_draws(const std::string& file, int draws) {
    if (draws > 1) numbered_draws_[file] = draws;
  }
  std::map<std::string, int> take_numbered_draws() { return std::exchange(numbered_draws_, {}); }

  const Inputs& inputs() const { return inputs_; }

  // Makes something once for each `key`. Null, with the problem reported, if that fails.
  template <class T, class Make>
  std::shared_ptr<const T> remember(const std::string& key, Problems& problems, const Make& make) {
    using Pointer = std::shared_ptr<const T>;
    if (const auto known = made_.find(key); known != made_.end())
      return std::any_cast<Pointer>(known->second);
    Pointer made;
    problems.attempt([&] { made = std::make_shared<const T>(make()); });
    if (made) made_[key] = made;
    return made;
  }

 private:
  Inputs& inputs_;
  std::map<std::string, std::any> made_;
  std::map<std::string, int> numbered_draws_;
};

}  // namespace shoal
