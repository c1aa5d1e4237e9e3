// A study file and its tables, as they are written.
#pragma once

#include <fmt/format.h>

#include "host/import/age_rows.hpp"
#include "host/input/inputs.hpp"

namespace shoal {

class StudyText {
 public:
  // What follows belongs to this operating model, whose tables get a folder. Empty for the study.
  void enter(const std::string& model) { model_ = model; }

  template <class... Values>
  void say(fmt::format_string<Values...> form, Values&&... values) {
    files["study.toml"] += fmt::format(form, std::forward<Values>(values)...) + "\n";
  }
  void section(const std::string& path) {
    say("\n[{}{}]", model_.empty() ? "" : "om." + model_ + ".", path);
  }

  // Returns the name by which the study finds it.
  std::string table(const std::string& name, std::string text) {
    std::string path = (model_.empty() ? "" : model_ + "/") + name + ".csv";
    files[path] = std::move(text);
    return path;
  }
  void at_age(const std::string& key, const std::string& name, const AgeRows& rows) {
    say("{} = {{ at_age = \"{}\" }}", key, table(name, rows.csv(key)));
  }

  Files files;

 private:
  std::string model_;
};

// A name that TOML, formulas and file systems all take as it is, and that is not yet `taken`.
std::string new_name(std::string_view wanted, const char* kind, Names& taken);

}  // namespace shoal
