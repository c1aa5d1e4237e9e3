// Shoal's options and requests, from the dicts of keyword arguments that the package passes.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <shoal/shoal.hpp>

namespace shoal::python {

namespace nb = nanobind;

// Takes each value that is present and not None. `done` refuses any that nothing took.
class Keywords {
 public:
  explicit Keywords(nb::dict values) : values_(std::move(values)) {}

  template <class T>
  Keywords& take(const char* key, T& value) {
    known_.emplace_back(key);
    if (!values_.contains(key) || values_[key].is_none()) return *this;
    if (!nb::try_cast(values_[key], value))
      throw InputError(std::string(key) + " cannot be " + nb::repr(values_[key]).c_str() + ".");
    return *this;
  }

  void done() const {
    for (const auto& entry : values_) {
      const auto key = nb::cast<std::string>(entry.first);
      if (std::ranges::find(known_, key) == known_.end())
        throw nb::type_error(
            ("there is no option " + quote(key) + ". " + suggest(key, known_)).c_str());
    }
  }

 private:
  nb::dict values_;
  Names known_;
};

using Bytes = std::map<std::string, nb::bytes>;

inline Files files_of(const Bytes& files) {
  Files all;
  for (const auto& [name, bytes] : files) all[name].assign(bytes.c_str(), bytes.size());
  return all;
}

inline Bytes bytes_of(const Files& files) {
  Bytes all;
  for (const auto& [name, text] : files) all.emplace(name, nb::bytes(text.data(), text.size()));
  return all;
}

inline Keywords& take_selection(Keywords& keys, Selection& selection) {
  return keys.take("oms", selection.oms).take("mps", selection.mps).take("where", selection.where);
}

inline void take_all(Keywords& keys, Selection& selection) { take_selection(keys, selection); }

inline void take_all(Keywords& keys, StudyOptions& options) {
  keys.take("replicates", options.replicates).take("seed", options.seed);
  keys.take("oms", options.oms).take("mps", options.mps).take("settings", options.settings);
}

inline void take_all(Keywords& keys, RunOptions& options) {
  keys.take("backend", options.engine.backend).take("threads", options.engine.threads);
  keys.take("double_precision", options.engine.double_precision);
  StorageOptions& storage = options.storage;
  std::string store = "trajectories";
  keys.take("store", store).take("series", storage.series);
  keys.take("store_replicates", storage.replicates).take("compression", storage.compression);
  storage.keep(store);
  keys.take("conditioned", options.conditioned).take("retrospective", options.retrospective);
  keys.take("force", options.force).take("restart", options.restart).take("update", options.update);
  keys.take("checkpoints", options.checkpoints);
  keys.take("shard", options.shard).take("shards", options.shards);
}

inline void take_all(Keywords& keys, TuneRequest& request) {
  keys.take("mp", request.procedure).take("vary", request.vary).take("target", request.targets);
  keys.take("maximise", request.maximise)
      .take("minimise", request.minimise)
      .take("limits", request.limits);
}

inline void take_all(Keywords& keys, AdviceRequest& request) {
  Bytes files;
  keys.take("year", request.year)
      .take("last_tac", request.last_tacs)
      .take("off_cycle", request.off_cycle);
  keys.take("new_catch", request.new_catch)
      .take("new_indices", request.new_indices)
      .take("files", files);
  keys.take("new_data", request.new_data).take("past_tac", request.past_tacs);
  keys.take("results", request.results).take("level", request.level);
  request.files = files_of(files);
}

inline void take_all(Keywords& keys, ReferencePointRequest& request) {
  keys.take("blim", request.blim).take("b_trigger", request.b_trigger).take("stock", request.stock);
  keys.take("f_cv", request.f_cv).take("f_phi", request.f_phi).take("ssb_cv", request.ssb_cv);
  keys.take("years", request.years).take("scored_years", request.scored_years);
  keys.take("steps", request.steps).take("f_max", request.f_max);
  keys.take("recruitment_years", request.recruitment_years).take("curves", request.curves);
}

inline void take_all(Keywords& keys, ImportOptions& options) {
  keys.take("weights", options.weights).take("fbar_ages", options.fbar_ages);
  keys.take("draws", options.draws).take("replicates", options.replicates);
}

inline void take_all(Keywords& keys, TableOptions& options) {
  take_selection(keys, options.selection).take("new_metrics", options.new_metrics);
  keys.take("metrics", options.metrics).take("by", options.group_by).take("rank", options.rank_by);
  keys.take("compare", options.compare).take("top", options.top);
}

inline void take_all(Keywords& keys, ExportOptions& options) {
  take_selection(keys, options.selection).take("series", options.series);
  keys.take("quantiles", options.quantiles)
      .take("metrics", options.metrics)
      .take("replicates", options.replicates);
}

inline void take_all(Keywords& keys, ReportOptions& options) {
  keys.take("mps", options.detailed)
      .take("rank", options.rank_by)
      .take("language", options.language);
}

template <class Request>
Request read(const nb::dict& values) {
  Request request;
  Keywords keys(values);
  take_all(keys, request);
  keys.done();
  return request;
}

}  // namespace shoal::python
