#include "host/results/schema.hpp"

#include <fmt/core.h>

#include "host/common/embedded.hpp"
#include "host/common/size_caps.hpp"

namespace shoal {
namespace {

constexpr char kSeparator = '\x1E';  // between the items of a list, which may hold line ends

std::string required_text(const h5::File& file, const std::string& path,
                          const std::string& attribute) {
  const std::optional<std::string> text = file.text(path, attribute);
  if (!text) file.fail(attribute);
  return *text;
}

int required_number(const h5::File& file, const std::string& attribute) {
  const std::optional<int> number = file.number("/", attribute);
  if (!number) file.fail(attribute);
  return *number;
}

Names list_in(const h5::File& file, const std::string& attribute) {
  const std::string text = required_text(file, "/", attribute);
  return text.empty() ? Names{} : split(text, kSeparator);
}

}  // namespace

Schema::Schema(const Study& study)
    : history(series_of_kind(study, {Series::Kind::kDynamic, Series::Kind::kPastOnly})),
      reference(series_of_kind(study, {Series::Kind::kReference})) {
  std::erase_if(history, [](const std::string& name) {
    return name == "decision" || name.starts_with("catch_at_age") || name.starts_with("mean_age");
  });
  for (const OperatingModel& model : study.models) {
    for (const std::string& name : parameter_names(model.spec)) add_once(parameters, name);
    for (const std::string& name : derived_quantity_names(model.spec))
      add_once(derived_quantities, name);
  }
}

const Names& event_names() {
  static const Names names{"f_at_cap", "kept_last_tac", "fit_failed"};
  return names;
}

std::string yearly_path(const Metric& metric) { return "/metrics/by_year." + metric.name; }
std::string fits_path(int conditioning) {
  return fmt::format("/conditioning/fits_{}", conditioning);
}

void write_provenance(h5::File& file, const Study& study, const Provenance& provenance) {
  const auto set_list = [&](const char* name, const Names& items) {
    file.set("/", name, join(items, std::string(1, kSeparator)));
  };
  file.set("/", "format", "shoal");
  file.set("/", "format_version", std::vector{kFormatVersion});
  file.set("/", "title", study.name);
  file.set("/", "identity", provenance.identity);
  file.set("/", "program_version", std::string(program_version()));
  file.set("/", "numerics", std::string(numerics_digest()));
  file.set("/", "content", provenance.conditioning_only ? "conditioning" : "results");
  file.set("/", "study_file", study.inputs.study_name());
  file.set("/", "seed", std::to_string(study.seed));
  file.set("/", "replicates", std::vector{study.replicates});
  file.set("/", "metric_sets_edition", std::vector{study.metric_sets_edition});
  file.set("/", "precision", provenance.double_precision ? "double" : "single");
  set_list("chosen_oms", provenance.study.oms);
  set_list("chosen_mps", provenance.study.mps);
  set_list("settings", provenance.study.settings);
  file.set("/", "store",
           provenance.storage.summary_only   ? "summary"
           : provenance.storage.trajectories ? "trajectories"
                                             : "metrics");
  set_list("chosen_series", provenance.storage.series);
  file.set("/", "store_replicates",
           std::vector{provenance.storage.replicates.value_or(study.replicates)});
  file.set("/", "compression", std::vector{provenance.storage.compression});
  int number = 0;
  for (const auto& [name, bytes] : study.inputs.files()) {
    const std::string dimension = fmt::format("bytes_{}", number),
                      path = fmt::format("/study/file_{}", number);
    ++number;
    file.add_dimension("/study/" + dimension, bytes.size());
    file.add_array(path, {h5::Type::kByte, {dimension}, {}, 0});
    file.write(path, {0}, {bytes.size()}, bytes.data());
    file.set(path, "name", name);
    file.set(path, "digest", digest_of(bytes));
  }
}

Provenance read_provenance(const h5::File& file) {
  const std::optional<int> version = file.number("/", "format_version");
  if (version > kFormatVersion && file.text("/", "format") == "shoal") {
    throw InputError(fmt::format(
        "{}: it has format version {}, from a newer Shoal; this one reads up to {}. Update Shoal.",
        file.name(), *version, kFormatVersion));
  }
  if (!version || file.text("/", "format") != "shoal")
    throw InputError(fmt::format(
        "{}: this HDF5 file is not a Shoal results file. Name a file that `shoal run` wrote.",
        file.name()));
  Provenance provenance;
  provenance.study = {required_number(file, "replicates"),
                      std::strtoull(required_text(file, "/", "seed").c_str(), nullptr, 10),
                      list_in(file, "chosen_oms"), list_in(file, "chosen_mps"),
                      list_in(file, "settings")};
  provenance.storage = {required_text(file, "/", "store") == "trajectories",
                        list_in(file, "chosen_series"), required_number(file, "store_replicates"),
                        required_number(file, "compression"),
                        required_text(file, "/", "store") == "summary"};
  provenance.double_precision = required_text(file, "/", "precision") == "double";
  provenance.conditioning_only = required_text(file, "/", "content") == "conditioning";
  provenance.identity = file.text("/", "identity").value_or("");
  return provenance;
}

Study read_study(const h5::File& file) {
  const Provenance provenance = read_provenance(file);
  Files files;
  for (const std::string& child : file.children("/study")) {
    const std::string path = "/study/" + child;
    if (!child.starts_with("file_")) continue;
    if (file.shape(path)[0] > size_caps::kTableBytes) file.fail(path);
    const std::vector<char> bytes = file.read<char>(path, {0}, file.shape(path));
    const std::string& kept = files[required_text(file, path, "name")] =
        std::string(bytes.begin(), bytes.end());
    if (digest_of(kept) != required_text(file, path, "digest")) file.fail(path);
  }
  const std::string name = required_text(file, "/", "study_file");
  if (!files.contains(name)) file.fail("/study");
  Study study = load_stored_study({name, std::move(files)}, provenance.study,
                                  file.number("/", "metric_sets_edition").value_or(1));
  if (provenance.conditioning_only) study.procedures = {};
  return study;
}

}  // namespace shoal
