#include "host/run/run.hpp"

#include <fmt/core.h>

#include <set>

#include "host/common/embedded.hpp"
#include "host/results/parts.hpp"
#include "host/results/reader.hpp"
#include "host/run/assemble.hpp"
#include "host/run/durable.hpp"
#include "host/run/resources.hpp"
#include "host/run/work_folder.hpp"
#include "host/sweep/machine.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;
using Work = Monitor::Work;

class Run {
 public:
  Run(const Study& study, const fs::path& output, const RunOptions& options, Processes& processes)
      : study_(study),
        output_(output),
        options_(options),
        processes_(processes),
        monitor_(options),
        plan_(study, options.storage),
        schema_(study),
        provenance_{study.options, options.storage, options.engine.double_precision,
                    study.procedures.size() == 0, ""},
        pieces_(sharded() ? shard_of(plan_.pieces(), options.shard, options.shards)
                          : PieceRange{0, plan_.pieces()}),
        checkpoints_(output) {}

  void go() {
    bool done = false;
    processes_.together([&] {
      identify();
      done = options_.update &&
             holds_run(output_, provenance_.identity, options_.shard, options_.shards);
    });
    if (done) return monitor_.note(fmt::format("{} already holds this run.", output_.string()));
    processes_.together([&] { prepare(); });
    try {
      if (!conditioned_) condition();
      processes_.together([&] {
        if (processes_.is_leader() && !sharded())
          require_kept_draws(study_, fits_, all_models(study_), Needed::kAnyModel, monitor_);
      });
      if (processes_.size() > 1) share_projections();
      if (processes_.size() > 1 && summaries_are_worth_sharing()) share_summaries();
      if (processes_.is_leader()) write_file();
    } catch (const InputError&) {
      if (work_folder_ && !work_folder_->resumed() && !projected_)
        work_folder_->remove();  // it could never be finished
      throw;
    } catch (const std::runtime_error& error) {
      if (saving())
        throw Stopped(
            fmt::format("{} Finished work is kept in {}; run the same command again to resume.",
                        error.what(), work_folder(output_).string()));
      if (work_folder_ && !work_folder_->resumed()) work_folder_->remove();
      throw;
    }
  }

 private:
  bool sharded() const { return options_.shards > 0; }
  bool saving() const {
    return options_.checkpoints || processes_.size() > 1;
  }  // ranks pass their work through the folder

  // Everything that the pieces depend on.
  std::string manifest() const {
    const StudyOptions& chosen = study_.options;
    std::string text = fmt::format(
        "the program's numerics = #{}\nthe conditioning's numerics = #{}\nthe seed = {}\nthe "
        "number of replicates = {}\nthe precision = {}\n"
        "--om = [{}]\n--mp = [{}]\nthe number of procedures = {}\n--set = {}\nthe list of stored "
        "series = [{}]\nthe number of stored replicates = {}\n--compression = {}\n",
        numerics_digest(),
        conditioned_ ? conditioned_->text("/", "numerics").value_or("")
                     : std::string(numerics_digest()),
        study_.seed, study_.replicates, provenance_.double_precision ? "double" : "single",
        join(chosen.oms), join(chosen.mps), plan_.procedures,
        digest_of(join(chosen.settings, "\n")), join(plan_.series), plan_.stored_replicates,
        plan_.compression);
    for (const auto& [name, bytes] : study_.inputs.files())
      text += fmt::format("{} = {}\n", name, digest_of(bytes));
    return text;
  }

  void check_disk(const Resources& resources) const {
    const double share =
        static_cast<double>(pieces_.end - pieces_.first) / static_cast<double>(plan_.pieces());
    const double wanted =
        share * resources.file_bytes * (saving() ? 2 : 1) - work_folder_->bytes_held();
    const auto free = static_cast<double>(fs::space(work_folder(output_)).available);
    if (wanted <= free) return;
    throw InputError(
        fmt::format("the run needs about {} of disk, checkpoints included, and {} is free. Make "
                    "room, or store less with --store metrics, --series or --store-replicates.",
                    as_bytes(wanted), as_bytes(free)));
  }

  void identify() {
    if (!options_.conditioned.empty())
      conditioned_ = std::make_shared<const h5::File>(options_.conditioned, h5::File::Mode::kRead);
    provenance_.identity = manifest();
    checkpoints_ = Checkpoints(output_, provenance_.identity);
  }

  void prepare() {
    if (processes_.is_leader()) check_output(output_, options_.force);
    engine_.emplace(options_.engine, processes_.node_share());
    const Resources resources(study_, plan_);
    fit_in_memory(resources, available_memory("/", processes_.node_share().size), *engine_);
    const FitSource saved = [this](DrawSet draw_set) {
      const std::optional<std::string> bytes = checkpoints_.load(fits_name(draw_set)).bytes;
      return bytes ? to_fits(*bytes) : condition_draws(study_, draw_set);
    };
    fits_ = conditioned_ ? stored_fits(conditioned_, study_)
            : saving()   ? saved
                         : remembering(saved);
    projector_.emplace(study_, fits_, *engine_);
    if (!processes_.is_leader()) return;

    monitor_.note(fmt::format("{}. Expect about {} on disk.", describe_size(study_, plan_),
                              as_bytes(resources.file_bytes)));
    work_folder_.emplace(
        output_,
        provenance_.identity +
            (sharded() ? fmt::format("--shard = {}/{}\n", options_.shard, options_.shards) : ""),
        options_.restart  ? EarlierWork::kDiscard
        : options_.update ? EarlierWork::kResumeOrDiscard
                          : EarlierWork::kResumeOrRefuse);
    try {
      check_output(output_, options_.force);  // a run that held the lock may have just finished
      check_disk(resources);
    } catch (const InputError&) {
      if (!work_folder_->resumed()) work_folder_->remove();
      throw;
    }
    monitor_.note(
        engine_->description() +
        (processes_.size() > 1 ? fmt::format(" There are {} MPI ranks.", processes_.size()) : ""));
    if (work_folder_->resumed())
      monitor_.note(fmt::format("Resuming from {}.", work_folder(output_).string()));
  }

  std::optional<std::string> finished(const std::string& name) {
    Checkpoints::Found found = checkpoints_.load(name);
    if (found.damaged)
      monitor_.note(fmt::format("The checkpoint {} is damaged, so it is being redone.", name));
    return std::move(found.bytes);
  }

  void save(Writer& writer, const std::string& name, std::string bytes) const {
    writer.push([this, name, bytes = std::make_shared<std::string>(std::move(bytes))] {
      checkpoints_.save(name, std::move(*bytes));
    });
  }

  std::vector<DrawSet> draw_sets_to_fit() const {
    std::set<DrawSet> draw_sets;
    for (std::size_t number = pieces_.first; number < pieces_.end;
         number += plan_.groups() - number % plan_.groups()) {
      const Piece piece = plan_.piece(number);
      for (const DrawSet draw_set :
           draw_sets_needed(study_, {piece.model}, piece.replicates.first, piece.replicates.count))
        draw_sets.insert(draw_set);
    }
    return {draw_sets.begin(), draw_sets.end()};
  }

  // Does the tasks that have no checkpoint yet. `size` is for progress.
  template <class Name, class Size, class Make>
  void share(std::size_t count, const Name& name, const Size& size, const Make& make) {
    Writer writer(engine_->threads() + 2);
    processes_.share(
        count, engine_->threads(),
        [&](std::size_t task) {
          monitor_.stop_if_asked();
          const bool resumed = saving() && finished(name(task));
          if (!resumed) make(task, writer);
          monitor_.advance(size(task), resumed ? Work::kResumed : Work::kFresh);
        },
        [&](std::size_t task) { monitor_.advance(size(task)); });
    processes_.together([&] { writer.drain(); });
  }

  void condition() {
    const std::vector<DrawSet> draw_sets = draw_sets_to_fit();
    double draws = 0;
    for (const DrawSet draw_set : draw_sets) draws += draws_in(study_, draw_set);
    monitor_.begin("conditioning", "draws", draws);
    share(
        draw_sets.size(), [&](std::size_t i) { return fits_name(draw_sets[i]); },
        [&](std::size_t i) { return draws_in(study_, draw_sets[i]); },
        [&](std::size_t i, Writer& writer) {
          const PackedFits fits = fits_(draw_sets[i]);
          if (saving()) save(writer, fits_name(draw_sets[i]), to_bytes(fits));
        });
  }

  double total_work() const {
    double total = 0;
    for (std::size_t number = pieces_.first; number < pieces_.end; ++number)
      total += work_in(plan_.piece(number));
    return total;
  }

  EncodedPiece compute(std::size_t number, Writer& writer) {
    EncodedPiece encoded = encode_piece(*projector_, plan_, schema_, plan_.piece(number));
    if (saving()) save(writer, piece_name(number), encoded.serialise());
    projected_ = true;
    return encoded;
  }

  void share_projections() {
    begin_projecting(monitor_, plan_, total_work());
    share(
        pieces_.end - pieces_.first, [&](std::size_t i) { return piece_name(pieces_.first + i); },
        [&](std::size_t i) { return work_in(plan_.piece(pieces_.first + i)); },
        [&](std::size_t i, Writer& writer) { compute(pieces_.first + i, writer); });
  }

  // With series in the pieces, reading them again would cost more than the leader saves.
  bool summaries_are_worth_sharing() const {
    return !sharded() && plan_.series.empty() && plan_.procedures > 0 &&
           !study_.metrics.metrics.empty();
  }

  std::vector<float> saved_columns(int model, int group, Writer& writer) {
    std::vector<float> columns(static_cast<std::size_t>(plan_.group(group).count) *
                               plan_.replicates * study_.metrics.columns());
    for (int range = 0; range < plan_.ranges(); ++range) {
      const std::size_t number =
          (static_cast<std::size_t>(model) * plan_.ranges() + range) * plan_.groups() + group;
      const std::optional<std::string> saved = finished(piece_name(number));
      unpack_columns(saved ? EncodedPiece::parse(*saved) : compute(number, writer), study_, plan_,
                     plan_.piece(number), columns);
    }
    return columns;
  }

  void share_summaries() {
    const ModelSet reference = ModelSet::reference(study_);
    const auto size = [&](std::size_t group) { return plan_.group(static_cast<int>(group)).count; };
    const std::vector<std::vector<bool>> kept = kept_by_model(study_, fits_);
    monitor_.begin("summarising", "procedures", plan_.procedures);
    share(plan_.groups(), summary_name, size, [&](std::size_t group, Writer& writer) {
      const ColumnSource columns = [&](int model) {
        return ModelColumns{saved_columns(model, static_cast<int>(group), writer), kept[model]};
      };
      save(writer, summary_name(group),
           serialise(summarise(study_, columns, size(group), reference, Coverage::kEveryModel,
                               *engine_)));
    });
  }

  std::optional<Summary> saved_summary(int group) {
    const std::optional<std::string> saved = finished(summary_name(group));
    if (!saved) return std::nullopt;
    return parse_summary(*saved, study_, plan_.group(group).count);
  }

  EncodedPiece obtain(std::size_t number, Writer& writer) {
    const std::optional<std::string> saved = finished(piece_name(number));
    EncodedPiece encoded = saved ? EncodedPiece::parse(*saved) : compute(number, writer);
    monitor_.advance(work_in(plan_.piece(number)),
                     saved && processes_.size() == 1 ? Work::kResumed : Work::kFresh);
    return encoded;
  }

  void write_part(h5::File& file) {
    begin_part(file, study_, provenance_, {options_.shard, options_.shards, provenance_.identity});
    for (const DrawSet draw_set : draw_sets_to_fit())
      add_blob(file, fits_name(draw_set), seal(fits_name(draw_set), to_bytes(fits_(draw_set))));
    Writer writer(engine_->threads() + 2);
    parallel_for(engine_->threads(), pieces_.end - pieces_.first, [&](std::size_t i) {
      monitor_.stop_if_asked();
      const std::string name = piece_name(pieces_.first + i);
      add_blob(file, name, seal(name, obtain(pieces_.first + i, writer).serialise()));
    });
    writer.drain();
    file.close();
  }

  void write_file() {
    h5::File file(work_folder_->unfinished_file(), h5::File::Mode::kCreate, output_.string());
    begin_projecting(monitor_, plan_, total_work(),
                     processes_.size() > 1 ? "assembling" : "projecting");
    if (sharded()) {
      write_part(file);
    } else {
      assemble({study_, plan_, schema_, provenance_, fits_,
                [this](std::size_t number, Writer& later) { return obtain(number, later); },
                [this](int group) { return saved_summary(group); }},
               file, *engine_, monitor_);
    }
    publish(work_folder_->unfinished_file(), output_, options_.force);
    work_folder_->remove();
  }

  const Study& study_;
  fs::path output_;
  const RunOptions& options_;
  Processes& processes_;
  Monitor monitor_;
  Plan plan_;
  Schema schema_;
  Provenance provenance_;
  PieceRange pieces_;
  Checkpoints checkpoints_;
  std::optional<Engine> engine_;
  std::shared_ptr<const h5::File> conditioned_;
  FitSource fits_;
  std::optional<Projector> projector_;
  std::optional<WorkFolder> work_folder_;
  std::atomic<bool> projected_ = false;
};

}  // namespace

bool holds_run(const fs::path& path, const std::string& identity, int shard, int shards) {
  if (std::error_code error; !fs::is_regular_file(path, error)) return false;
  try {
    const h5::File file(path, h5::File::Mode::kRead);
    return read_provenance(file).identity == identity &&
           file.number("/", "part").value_or(0) == shard &&
           file.number("/", "parts").value_or(0) == shards;
  } catch (const InputError&) {
    return false;  // a damaged or foreign file holds no run
  }
}

PieceRange shard_of(std::size_t pieces, int shard, int shards) {
  if (shard < 1 || shard > shards)
    throw InputError(
        fmt::format("--shard {}/{}: the part must be from 1 to {}.", shard, shards, shards));
  return {pieces * (shard - 1) / shards, pieces * shard / shards};
}

void run_study(const Study& study, const fs::path& output, const RunOptions& options,
               Processes& processes) {
  if (study.procedures.size() == 0)
    throw InputError(study.inputs.place(study.inputs.study_name())
                         .say("the study has no procedures. Add some under [mp]."));
  Run(study, output, options, processes).go();
}

void condition_study(Study study, const fs::path& output, const RunOptions& options,
                     Processes& processes) {
  study.procedures = {};
  Run(study, output, options, processes).go();
}

}  // namespace shoal
