#include "host/run/run.hpp"

#include <fmt/core.h>

#include <set>

#include "host/common/embedded.hpp"
#include "host/results/parts.hpp"
#include "host/results/reader.hpp"
#include "host/run/assemble.hpp"
#include "host/run/durable.hpp"
#include "host/run/needs.hpp"
#include "host/run/workplace.hpp"
#include "host/sweep/machine.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;
using Work = Monitor::Work;

class Run {
 public:
  Run(const Study& study, const fs::path& output, const RunOptions& options, Team& team)
      : study_(study),
        output_(output),
        options_(options),
        team_(team),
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
    team_.together([&] {
      identify();
      done = options_.update &&
             holds_run(output_, provenance_.identity, options_.shard, options_.shards);
    });
    if (done) return monitor_.note(fmt::format("{} already holds this run.", output_.string()));
    team_.together([&] { prepare(); });
    try {
      if (!conditioned_) condition();
      team_.together([&] {
        if (team_.is_leader() && !sharded())
          require_kept_draws(study_, fits_, all_models(study_), Needed::kAnyModel, monitor_);
      });
      if (team_.size() > 1) share_projections();
      if (team_.size() > 1 && summaries_are_worth_sharing()) share_summaries();
      if (team_.is_leader()) write_file();
    } catch (const InputError&) {
      if (workplace_ && !workplace_->resumed() && !projected_)
        workplace_->remove();  // it could never be finished
      throw;
    } catch (const std::runtime_error& error) {
      if (saving())
        throw Stopped(
            fmt::format("{} Finished work is kept in {}; run the same command again to resume.",
                        error.what(), work_folder(output_).string()));
      if (workplace_ && !workplace_->resumed()) workplace_->remove();
      throw;
    }
  }

 private:
  bool sharded() const { return options_.shards > 0; }
  bool saving() const {
    return options_.checkpoints || team_.size() > 1;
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

  void check_disk(const Needs& needs) const {
    const double share =
        static_cast<double>(pieces_.end - pieces_.first) / static_cast<double>(plan_.pieces());
    const double wanted = share * needs.file_bytes * (saving() ? 2 : 1) - workplace_->bytes_held();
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
    if (team_.is_leader()) check_output(output_, options_.force);
    engine_.emplace(options_.engine, team_.node_share());
    const Needs needs(study_, plan_);
    fit_in_memory(needs, available_memory("/", team_.node_share().size), *engine_);
    const FitSource saved = [this](FitBlock block) {
      const std::optional<std::string> bytes = checkpoints_.load(fits_name(block)).bytes;
      return bytes ? to_fits(*bytes) : condition_block(study_, block);
    };
    fits_ = conditioned_ ? stored_fits(conditioned_, study_)
            : saving()   ? saved
                         : remembering(saved);
    projector_.emplace(study_, fits_, *engine_);
    if (!team_.is_leader()) return;

    monitor_.note(fmt::format("{}. Expect about {} on disk.", describe_size(study_, plan_),
                              as_bytes(needs.file_bytes)));
    workplace_.emplace(
        output_,
        provenance_.identity +
            (sharded() ? fmt::format("--shard = {}/{}\n", options_.shard, options_.shards) : ""),
        options_.restart  ? EarlierWork::kDiscard
        : options_.update ? EarlierWork::kResumeOrDiscard
                          : EarlierWork::kResumeOrRefuse);
    try {
      check_output(output_, options_.force);  // a run that held the lock may have just finished
      check_disk(needs);
    } catch (const InputError&) {
      if (!workplace_->resumed()) workplace_->remove();
      throw;
    }
    monitor_.note(engine_->description() +
                  (team_.size() > 1 ? fmt::format(" There are {} MPI ranks.", team_.size()) : ""));
    if (workplace_->resumed())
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

  std::vector<FitBlock> fit_blocks() const {
    std::set<FitBlock> blocks;
    for (std::size_t number = pieces_.first; number < pieces_.end;
         number += plan_.groups() - number % plan_.groups()) {
      const Piece piece = plan_.piece(number);
      for (const FitBlock block :
           blocks_needed(study_, {piece.model}, piece.replicates.first, piece.replicates.count))
        blocks.insert(block);
    }
    return {blocks.begin(), blocks.end()};
  }

  // Does the tasks that have no checkpoint yet. `size` is for progress.
  template <class Name, class Size, class Make>
  void share(std::size_t count, const Name& name, const Size& size, const Make& make) {
    Writer writer(engine_->threads() + 2);
    team_.share(
        count, engine_->threads(),
        [&](std::size_t task) {
          monitor_.stop_if_asked();
          const bool resumed = saving() && finished(name(task));
          if (!resumed) make(task, writer);
          monitor_.advance(size(task), resumed ? Work::kResumed : Work::kFresh);
        },
        [&](std::size_t task) { monitor_.advance(size(task)); });
    team_.together([&] { writer.drain(); });
  }

  void condition() {
    const std::vector<FitBlock> blocks = fit_blocks();
    double draws = 0;
    for (const FitBlock block : blocks) draws += draws_in(study_, block);
    monitor_.begin("conditioning", "draws", draws);
    share(
        blocks.size(), [&](std::size_t i) { return fits_name(blocks[i]); },
        [&](std::size_t i) { return draws_in(study_, blocks[i]); },
        [&](std::size_t i, Writer& writer) {
          const PackedFits fits = fits_(blocks[i]);
          if (saving()) save(writer, fits_name(blocks[i]), to_bytes(fits));
        });
  }

  double total_work() const {
    double total = 0;
    for (std::size_t number = pieces_.first; number < pieces_.end; ++number)
      total += work_in(plan_.piece(number));
    return total;
  }

  Parcel compute(std::size_t number, Writer& writer) {
    Parcel parcel = make_parcel(*projector_, plan_, schema_, plan_.piece(number));
    if (saving()) save(writer, piece_name(number), parcel.serialise());
    projected_ = true;
    return parcel;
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
      unpack_columns(saved ? Parcel::parse(*saved) : compute(number, writer), study_, plan_,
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

  Parcel obtain(std::size_t number, Writer& writer) {
    const std::optional<std::string> saved = finished(piece_name(number));
    Parcel parcel = saved ? Parcel::parse(*saved) : compute(number, writer);
    monitor_.advance(work_in(plan_.piece(number)),
                     saved && team_.size() == 1 ? Work::kResumed : Work::kFresh);
    return parcel;
  }

  void write_part(h5::File& file) {
    begin_part(file, study_, provenance_, {options_.shard, options_.shards, provenance_.identity});
    for (const FitBlock block : fit_blocks())
      add_blob(file, fits_name(block), seal(fits_name(block), to_bytes(fits_(block))));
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
    h5::File file(workplace_->unfinished_file(), h5::File::Mode::kCreate, output_.string());
    begin_projecting(monitor_, plan_, total_work(), team_.size() > 1 ? "assembling" : "projecting");
    if (sharded()) {
      write_part(file);
    } else {
      assemble({study_, plan_, schema_, provenance_, fits_,
                [this](std::size_t number, Writer& later) { return obtain(number, later); },
                [this](int group) { return saved_summary(group); }},
               file, *engine_, monitor_);
    }
    publish(workplace_->unfinished_file(), output_, options_.force);
    workplace_->remove();
  }

  const Study& study_;
  fs::path output_;
  const RunOptions& options_;
  Team& team_;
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
  std::optional<Workplace> workplace_;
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

void run_study(const Study& study, const fs::path& output, const RunOptions& options, Team& team) {
  if (study.procedures.size() == 0)
    throw InputError(study.inputs.place(study.inputs.study_name())
                         .say("the study has no procedures. Add some under [mp]."));
  Run(study, output, options, team).go();
}

void condition_study(Study study, const fs::path& output, const RunOptions& options, Team& team) {
  study.procedures = {};
  Run(study, output, options, team).go();
}

}  // namespace shoal
