// shoal._core: the public C++ interface, with plain Python values. shoal/_core.pyi describes it.
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>

#include <mutex>
#include <sstream>

#include "requests.hpp"

namespace shoal::python {
namespace {

using Path = std::filesystem::path;

// One long call. It runs in a thread of its own, while the caller's takes its news and may stop it.
class Call {
 public:
  using Stage = std::tuple<std::string, std::string, double, double, double, double, std::string>;

  explicit Call(const nb::dict& keywords) : options(read<RunOptions>(keywords)) {
    options.stop = &stop_;
    options.on_note = [this](const std::string& note) {
      const std::lock_guard lock(mutex_);
      notes_.push_back(note);
    };
    options.on_progress = [this](const Progress& now) {
      const std::lock_guard lock(mutex_);
      if (!progress_.empty() && now.done > 0 && progress_.back().done > 0) progress_.pop_back();
      progress_.push_back(now);
    };
  }

  void stop() { stop_ = true; }
  std::pair<Names, std::vector<Stage>> take_news() {
    const std::lock_guard lock(mutex_);
    std::vector<Stage> stages;
    for (const Progress& now : std::exchange(progress_, {}))
      stages.emplace_back(now.stage, now.unit, now.done, now.total, now.resumed, now.seconds,
                          describe(now));
    return {std::exchange(notes_, {}), stages};
  }

  RunOptions options;

 private:
  std::atomic<bool> stop_ = false;
  std::mutex mutex_;
  Names notes_;
  std::vector<Progress> progress_;  // each stage's start, and its latest
};

template <class Action>
auto without_gil(const Action& action) {
  const nb::gil_scoped_release released;
  return action();
}

template <class T>
nb::object to_python(std::vector<T> values, const std::vector<std::size_t>& shape) {
  auto* owned = new std::vector<T>(std::move(values));
  const nb::capsule owner(owned,
                          [](void* own) noexcept { delete static_cast<std::vector<T>*>(own); });
  return nb::cast(nb::ndarray<nb::numpy, T>(owned->data(), shape.size(), shape.data(), owner));
}

nb::dict to_python(const std::vector<Column>& columns) {
  nb::dict all;
  for (const Column& column : columns) {
    std::visit(
        [&]<class T>(const std::vector<T>& values) {
          if constexpr (std::is_arithmetic_v<T>) {
            all[column.name.c_str()] = to_python(values, {values.size()});
          } else {
            all[column.name.c_str()] = values;
          }
        },
        column.values);
  }
  return all;
}

nb::tuple to_python(Array array) {
  std::vector<std::size_t> shape(array.dimensions.size());
  std::ranges::transform(array.dimensions, shape.begin(), &Column::size);
  return nb::make_tuple(to_python(array.dimensions), to_python(std::move(array.values), shape));
}

template <class Finding>
nb::tuple text_and_frames(const Finding& finding) {
  nb::dict frames;
  for (const auto& [name, frame] : finding.frames())
    frames[name.c_str()] = to_python(frame.columns);
  std::string figure;
  if constexpr (requires { finding.figure; }) figure = finding.figure;
  return nb::make_tuple(finding.text, frames, figure);
}

// A message may quote bytes that are not UTF-8.
template <class Error>
void add_error(nb::module_& module, const char* name, PyObject* base) {
  PyObject* type = PyErr_NewException((std::string("shoal.") + name).c_str(), base, nullptr);
  module.attr(name) = nb::handle(type);
  nb::register_exception_translator(
      [](const std::exception_ptr& failure, void* own) {
        try {
          std::rethrow_exception(failure);
        } catch (const Error& error) {
          const std::string_view text = error.what();
          PyErr_SetObject(
              static_cast<PyObject*>(own),
              nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace")).ptr());
        }
      },
      type);
}

void add_study(nb::module_& module) {
  using Self = const LoadedStudy&;
  nb::class_<LoadedStudy>(module, "Study")
      .def_static("from_file",
                  [](const Path& file, const nb::dict& keywords) {
                    const auto options = read<StudyOptions>(keywords);
                    return without_gil([&] { return LoadedStudy(file, options); });
                  })
      .def_static("from_memory",
                  [](const Bytes& bytes, const Path& folder, const nb::dict& keywords) {
                    const StudyFiles files{files_of(bytes), "study.toml", folder};
                    const auto options = read<StudyOptions>(keywords);
                    return without_gil([&] { return LoadedStudy::from_memory(files, options); });
                  })
      .def("name", &LoadedStudy::name)
      .def("oms", &LoadedStudy::oms)
      .def("mps", &LoadedStudy::mps)
      .def("metrics", &LoadedStudy::metrics)
      .def("notes", &LoadedStudy::notes)
      .def("files", [](Self study) { return bytes_of(study.files().files); })
      .def(
          "check", [](Self study, Call& call) { return study.check(call.options).text; },
          nb::call_guard<nb::gil_scoped_release>())
      .def(
          "condition",
          [](Self study, const Path& out, Call& call) { study.condition(out, call.options); },
          nb::call_guard<nb::gil_scoped_release>())
      .def(
          "run", [](Self study, const Path& out, Call& call) { study.run(out, call.options); },
          nb::call_guard<nb::gil_scoped_release>())
      .def("tune",
           [](Self study, const nb::dict& keywords, Call& call) {
             const auto request = read<TuneRequest>(keywords);
             return text_and_frames(without_gil([&] { return study.tune(request, call.options); }));
           })
      .def("reference_points",
           [](Self study, const nb::dict& keywords, Call& call) {
             const auto request = read<ReferencePointRequest>(keywords);
             return text_and_frames(
                 without_gil([&] { return study.reference_points(request, call.options); }));
           })
      .def("advise", [](Self study, const nb::dict& keywords, Call& call) {
        const auto request = read<AdviceRequest>(keywords);
        return text_and_frames(without_gil([&] { return study.advise(request, call.options); }));
      });
}

void add_results(nb::module_& module) {
  using Self = const Results&;
  nb::enum_<SeriesGroup>(module, "SeriesGroup")
      .value("history", SeriesGroup::kHistory)
      .value("projection", SeriesGroup::kProjection)
      .value("reference", SeriesGroup::kReference);
  nb::class_<Results>(module, "Results")
      .def(nb::init<const Path&>(), nb::call_guard<nb::gil_scoped_release>())
      .def("oms", &Results::oms)
      .def("mps", &Results::mps)
      .def("metrics", &Results::metrics)
      .def("replay", &Results::replay, nb::call_guard<nb::gil_scoped_release>())
      .def("about",
           [](Self results, const std::string& topic) {
             return to_python(without_gil([&] { return results.about(topic); }).columns);
           })
      .def("series",
           [](Self results, SeriesGroup group, const std::string& name, const nb::dict& keywords) {
             const auto selection = read<Selection>(keywords);
             return to_python(without_gil([&] { return results.series(group, name, selection); }));
           })
      .def("metric_values",
           [](Self results, const nb::dict& keywords, Call& call) {
             const auto selection = read<Selection>(keywords);
             return to_python(
                 without_gil([&] { return results.metric_values(selection, call.options); }));
           })
      .def(
          "parameters",
          [](Self results) { return to_python(without_gil([&] { return results.parameters(); })); })
      .def(
          "summary", [](Self results, Call& call) { return results.summary(call.options); },
          nb::call_guard<nb::gil_scoped_release>())
      .def("table",
           [](Self results, const nb::dict& keywords, Call& call) {
             const auto options = read<TableOptions>(keywords);
             const PerformanceTable table =
                 without_gil([&] { return results.table(options, call.options); });
             return nb::make_tuple(to_python(table.frame.columns), table.notes);
           })
      .def("describe",
           [](Self results, const nb::dict& keywords, Call& call) {
             const auto options = read<TableOptions>(keywords);
             std::ostringstream text;
             without_gil([&] { return results.write_table(text, options, call.options); });
             return text.str();
           })
      .def("write_csv",
           [](Self results, const Path& out, const nb::dict& keywords, Call& call) {
             const auto options = read<ExportOptions>(keywords);
             without_gil([&] { results.write_csv(out, options, call.options); });
           })
      .def("write_report", [](Self results, const Path& out, const nb::dict& keywords, Call& call) {
        const auto options = read<ReportOptions>(keywords);
        without_gil([&] { results.write_report(out, options, call.options); });
      });
}

void add_functions(nb::module_& module) {
  module.def("version", &version);
  module.def("starter_study", [] { return bytes_of(starter_study()); });
  module.def("write_folder", [](const Path& folder, const Bytes& files, bool replace) {
    write_folder(folder, files_of(files), replace);
  });
  module.def(
      "merge",
      [](const std::vector<Path>& parts, const Path& out, Call& call) {
        merge_parts(parts, out, call.options);
      },
      nb::call_guard<nb::gil_scoped_release>());
  module.def(
      "selftest",
      [](Call& call) {
        const SelfTest test = selftest(call.options);
        return std::pair(test.passed(), test.text);
      },
      nb::call_guard<nb::gil_scoped_release>());
  module.def("import_assessments", [](const std::vector<Path>& sources, const nb::dict& keywords,
                                      const Path& folder, bool replace, Call& call) {
    const auto options = read<ImportOptions>(keywords);
    const Imported imported =
        without_gil([&] { return import_assessments(sources, options, call.options); });
    write_folder(folder, imported.files, replace, imported.inputs);
    return text_and_frames(imported);
  });
}

}  // namespace
}  // namespace shoal::python

// NOLINTNEXTLINE(performance-unnecessary-value-param)
NB_MODULE(_core, module) {
  using namespace shoal::python;
  add_error<shoal::InputError>(module, "InputError", PyExc_ValueError);
  add_error<shoal::Stopped>(module, "Stopped", PyExc_RuntimeError);
  nb::class_<Call>(module, "Call")
      .def(nb::init<const nb::dict&>())
      .def("stop", &Call::stop)
      .def("take_news", &Call::take_news);
  add_study(module);
  add_results(module);
  add_functions(module);
}
