#include <fmt/core.h>

#include <list>

#include "host/common/embedded.hpp"
#include "host/platform/durable.hpp"
#include "host/results/parts.hpp"
#include "host/results/retrospectives.hpp"
#include "host/run/assemble.hpp"
#include "host/run/run.hpp"
#include "host/run/work_folder.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

struct PartSet {
  std::string manifest;
  std::vector<fs::path> paths;  // in the order of their numbers
};

// The run that most of the parts belong to is taken as the one meant.
PartSet gather(const std::vector<fs::path>& paths) {
  Problems problems;
  std::vector<std::pair<fs::path, PartLabel>> labelled;
  std::map<std::string, int> votes;
  const auto run_of = [](const PartLabel& label) {
    return fmt::format("{}the number of parts = {}", label.manifest, label.parts);
  };
  for (const fs::path& path : paths) {
    problems.attempt([&] {
      labelled.emplace_back(path, read_part_label(h5::File(path, h5::File::Mode::kRead)));
      ++votes[run_of(labelled.back().second)];
    });
  }
  if (labelled.empty()) problems.error("there are no parts to merge.");
  if (labelled.empty()) problems.throw_if_any();
  const PartLabel meant =
      std::max_element(labelled.begin(), labelled.end(), [&](const auto& a, const auto& b) {
        return votes[run_of(a.second)] < votes[run_of(b.second)];
      })->second;

  PartSet set{meant.manifest, std::vector<fs::path>(meant.parts)};
  for (const auto& [path, label] : labelled) {
    if (run_of(label) != run_of(meant)) {
      problems.error(fmt::format("{} is from another study or run: {}.", path.string(),
                                 join(changed_lines(run_of(meant), run_of(label)), "; ")));
    } else if (const fs::path& earlier = set.paths[label.part - 1]; !earlier.empty()) {
      problems.error(fmt::format("part {} is repeated, in {} and {}. Give it once.", label.part,
                                 earlier.string(), path.string()));
    } else {
      set.paths[label.part - 1] = path;
    }
  }
  for (int part = 1; part <= meant.parts; ++part) {
    if (set.paths[part - 1].empty())
      problems.error(fmt::format("part {0} of {1} is missing. Run it with --shard {0}/{1}.", part,
                                 meant.parts));
  }
  problems.throw_if_any();
  return set;
}

// Reads blobs with only a few parts open at a time.
class PartReader {
 public:
  explicit PartReader(const PartSet& set) : set_(set) {}

  // From the part that had this one of so many pieces or groups.
  std::string blob(std::size_t number, std::size_t count, const std::string& name) {
    int part = static_cast<int>(number * set_.paths.size() / count) + 1;
    while (shard_of(count, part, count_of(set_.paths)).end <= number) ++part;
    const std::shared_ptr<const h5::File> file = open(part);
    std::optional<std::string> bytes = read_blob(*file, name);
    if (bytes) bytes = unseal(name, std::move(*bytes));
    if (!bytes)
      throw InputError(fmt::format("{} is damaged. Run it again with --shard {}/{} --force.",
                                   file->name(), part, set_.paths.size()));
    return std::move(*bytes);
  }

 private:
  std::shared_ptr<const h5::File> open(int part) {
    const std::lock_guard lock(mutex_);
    for (const auto& [number, file] : open_) {
      if (number == part) return file;
    }
    if (open_.size() >= 8) open_.pop_front();
    return open_
        .emplace_back(part,
                      std::make_shared<const h5::File>(set_.paths[part - 1], h5::File::Mode::kRead))
        .second;
  }

  const PartSet& set_;

  std::mutex mutex_;
  std::list<std::pair<int, std::shared_ptr<const h5::File>>> open_;
};

}  // namespace

void merge_parts(const std::vector<fs::path>& parts, const fs::path& output,
                 const RunOptions& options) {
  if (!options.update) check_output(output, options.force);
  const PartSet set = gather(parts);
  check_is_no_input(output, set.paths);
  if (options.update && holds_run(output, set.manifest, 0, 0)) return;
  check_output(output, options.force);
  const h5::File first(set.paths[0], h5::File::Mode::kRead);
  if (first.text("/", "numerics") != numerics_digest()) {
    throw InputError(fmt::format(
        "{} was computed by another version of Shoal ({}). Merge the parts with that version.",
        first.name(), first.text("/", "program_version").value_or("")));
  }
  const Provenance provenance = read_provenance(first);
  const Study study = read_study(first);
  const Plan plan(study, provenance.storage);
  PartReader reader(set);
  Monitor monitor(options);
  const Engine engine({"cpu", options.engine.threads});

  // A set of fits is in the part that projected its first replicate.
  const FitSource fits = [&](DrawSet draw_set) {
    const std::size_t range = static_cast<std::size_t>(draw_set.first_draw()) *
                              study.futures_per_draw / plan.replicates_per_piece;
    const int model = study.conditionings[draw_set.conditioning].model;
    return to_fits(reader.blob(plan.first_piece(model, range), plan.pieces(), fits_name(draw_set)));
  };
  const auto encoded = [&](Bundle numbers, int /*threads_per_task*/, WriterThread& /*later*/) {
    std::vector<EncodedPiece> pieces;
    for (const std::size_t number : numbers) {
      pieces.push_back(EncodedPiece::parse(reader.blob(number, plan.pieces(), piece_name(number))));
      monitor.advance(work_in(plan.piece(number)));
    }
    return pieces;
  };
  const auto projected = [&](Bundle groups, int /*threads_per_task*/, WriterThread& /*later*/) {
    std::vector<Summary> summaries;
    for (const std::size_t group : groups) {
      summaries.push_back(parse_summary(reader.blob(group, plan.groups(), summary_name(group)),
                                        study, plan.group(static_cast<int>(group)).count));
      monitor.advance(work_in_group(plan, group));
    }
    return summaries;
  };
  require_kept_draws(study, fits, all_models(study), Needed::kAnyModel, monitor);
  WorkFolder work_folder(
      output, set.manifest + "the command = merge\n",
      options.update ? EarlierWork::kResumeOrDiscard : EarlierWork::kResumeOrRefuse);
  try {
    h5::File file(work_folder.unfinished_file(), h5::File::Mode::kCreate, output.string());
    write_retrospectives(file, study.time(), read_retrospectives(first, study.time()));
    assemble({study, plan, Schema(study), provenance, fits, "merging", encoded, projected}, file,
             WorkOrder(study, plan, engine, 0), monitor);
    publish(work_folder.unfinished_file(), output, options.force);
  } catch (...) {
    work_folder.remove();
    throw;
  }
  work_folder.remove();
}

}  // namespace shoal
