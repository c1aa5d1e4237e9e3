#include "host/run/run.hpp"

#include <fmt/core.h>

#include <set>

#include "host/common/embedded.hpp"
#include "host/platform/durable.hpp"
#include "host/platform/machine.hpp"
#include "host/results/parts.hpp"
#include "host/results/reader.hpp"
#include "host/results/retrospectives.hpp"
#include "host/run/assemble.hpp"
#include "host/run/resources.hpp"
#include "host/run/sweep_work.hpp"
#include "host/run/work_folder.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;
using Work = Monitor::Work;

std::vector<std::size_t> counted_from(std::size_t first, Bundle turns) {
  std::vector<std::size_t> numbers;
  for (const std::size_t turn : turns) numbers.push_back(first + turn);
  return numbers;
}

class Run {
 public:
  Run(const Study& study, const fs::path& output, const RunOptions& options)
      : study_(study),
        output_(output),
        options_(options),
        processes_(options.processes != nullptr ? *options.processes : alone_),
        monitor_(options),
        plan_(study, options.storage),
        schema_(study),
        provenance_{study.options, options.storage, options.engine.double_precision,
                    study.procedures.size() == 0, ""},
        pieces_(own_part(plan_.pieces())),
        groups_(own_part(plan_.summary_only ? plan_.groups() : 0)),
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
    for (const std::string& note : processes_.gather(engine_->notes())) monitor_.note(note);
    try {
      if (!conditioned_) condition();
      processes_.together([&] {
        if (processes_.is_leader() && !sharded())
          require_kept_draws(study_, fits_, all_models(study_), Needed::kAnyModel, monitor_);
      });
      processes_.together([&] { prepare_oms(); });
      if (processes_.size() > 1) share_the_work();
      if (processes_.is_leader()) write_file();
    } catch (const InputError&) {
      if (work_folder_ && !work_folder_->resumed() && !work_->has_projected())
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
  PieceRange own_part(std::size_t count) const {
    return sharded() ? shard_of(count, options_.shard, options_.shards) : PieceRange{0, count};
  }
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
    if (plan_.summary_only) text += "--store = summary\n";
    for (const auto& [name, bytes] : study_.inputs.files())
      text += fmt::format("{} = {}\n", name, digest_of(bytes));
    return text;
  }

  void check_disk(const Resources& resources) const {
    const double share = static_cast<double>(pieces_.size()) / static_cast<double>(plan_.pieces());
    const double wanted =
        share * resources.file_bytes * (saving() ? 2 : 1) - work_folder_->bytes_held();
    const auto free = static_cast<double>(fs::space(work_folder(output_)).available);
    if (wanted <= free) return;
    throw InputError(fmt::format(
        "the run needs about {} of disk, checkpoints included, and {} is free. Make "
        "room, or store less with --store metrics or summary, --series or --store-replicates.",
        as_bytes(wanted), as_bytes(free)));
  }

  void identify() {
    check_is_no_input(output_, study_.inputs.paths());
    check_is_no_input(output_, {options_.conditioned});
    if (options_.retrospective != 0 && sharded())
      throw InputError("--retrospective needs every draw, so it cannot go with --shard.");
    if (options_.retrospective != 0) check_retrospective(study_, options_.retrospective);
    if (!options_.conditioned.empty())
      conditioned_ = std::make_shared<const h5::File>(options_.conditioned, h5::File::Mode::kRead);
    provenance_.identity = manifest();
    checkpoints_ = Checkpoints(output_, provenance_.identity);
  }

  void prepare() {
    if (processes_.is_leader()) check_output(output_, options_.force);
    engine_.emplace(options_.engine, processes_.node_share());
    const Resources resources(study_, plan_);
    const double memory = available_memory("/", processes_.node_share().size);
    fit_in_memory(resources, memory, *engine_);
    order_.emplace(study_, plan_, *engine_, memory - resources.memory(engine_->threads()));
    const FitSource saved = [this](DrawSet draw_set) {
      const std::optional<std::string> bytes = checkpoints_.load(fits_name(draw_set)).bytes;
      return bytes ? to_fits(*bytes) : condition_draws(study_, draw_set);
    };
    fits_ = conditioned_ ? stored_fits(conditioned_, study_)
            : saving()   ? saved
                         : remembering(saved);
    projector_.emplace(study_, fits_, *engine_, order_->om_bytes());
    work_.emplace(*projector_, plan_, schema_, checkpoints_, monitor_, saving());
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

  std::vector<DrawSet> draw_sets_of(PieceRange pieces) const {
    std::set<DrawSet> draw_sets;
    for (std::size_t number = pieces.first; number < pieces.end;
         number += plan_.pieces_per_range() - number % plan_.pieces_per_range()) {
      const Piece piece = plan_.piece(number);
      for (const DrawSet draw_set :
           draw_sets_needed(study_, {piece.model}, piece.replicates.first, piece.replicates.count))
        draw_sets.insert(draw_set);
    }
    return {draw_sets.begin(), draw_sets.end()};
  }

  // `make` reports its own progress, and `size` that of a task which another rank takes.
  template <class Size, class Make>
  void share(PieceRange tasks, ThreadPlan thread_plan, const Size& size, const Make& make) {
    WriterThread writer(engine_->threads() + 2);
    const auto do_bundle = [&](Bundle turns) {
      monitor_.stop_if_asked();
      make(counted_from(tasks.first, turns), thread_plan.threads_per_task, writer);
    };
    thread_plan.threads =
        static_cast<int>(std::clamp<std::size_t>(tasks.size(), 1, thread_plan.threads));
    processes_.share(
        tasks.size(), thread_plan.at_once + thread_plan.threads / 4,
        [&](const NextTask& next) { run_bundles(thread_plan, next, do_bundle); },
        [&](std::size_t turn) { monitor_.advance(size(tasks.first + turn)); });
    processes_.together([&] { writer.drain(); });
  }

  // Does the tasks that have no checkpoint yet, one to a thread.
  template <class Name, class Size, class Make>
  void share_singly(std::size_t count, const Name& name, const Size& size, const Make& make) {
    share({0, count}, {engine_->threads()}, size,
          [&](Bundle one, int /*threads_per_task*/, WriterThread& writer) {
            const bool resumed = saving() && work_->finished(name(one[0]));
            if (!resumed) make(one[0], writer);
            monitor_.advance(size(one[0]), resumed ? Work::kResumed : Work::kFresh);
          });
  }

  void condition() {
    const std::vector<DrawSet> draw_sets =
        draw_sets_of(groups_.size() > 0 ? PieceRange{0, plan_.pieces()} : pieces_);
    double draws = 0;
    for (const DrawSet draw_set : draw_sets) draws += draws_in(study_, draw_set);
    monitor_.begin("conditioning", "draws", draws);
    share_singly(
        draw_sets.size(), [&](std::size_t i) { return fits_name(draw_sets[i]); },
        [&](std::size_t i) { return draws_in(study_, draw_sets[i]); },
        [&](std::size_t i, WriterThread& writer) {
          const PackedFits fits = fits_(draw_sets[i]);
          if (saving()) work_->save(writer, fits_name(draw_sets[i]), to_bytes(fits));
        });
  }

  // Every thread is about to want the same model's rows, and all but one would wait for them. A GPU
  // starts at once, and its host builds the next model's meanwhile.
  void prepare_oms() {
    if (groups_.size() == 0 || engine_->gpus() != nullptr || !projector_->holds_every_om()) return;
    parallel_for(engine_->threads(), plan_.pieces(), [&](std::size_t number) {
      monitor_.stop_if_asked();
      projector_->om(plan_.piece(number).model, plan_.piece(number).replicates);
    });
  }

  void share_the_work() {
    if (plan_.summary_only) {
      begin_groups(monitor_, plan_, groups_, "projecting");
      share(
          groups_, order_->for_summaries(groups_.size() / processes_.size()),
          [&](std::size_t group) { return work_in_group(plan_, group); },
          [&](Bundle groups, int threads_per_task, WriterThread& writer) {
            work_->projected_summaries(groups, threads_per_task, writer);
          });
    }
    begin_pieces(monitor_, plan_, pieces_, "projecting");
    share(
        pieces_, order_->for_pieces(pieces_.size() / processes_.size()),
        [&](std::size_t number) { return work_in(plan_.piece(number)); },
        [&](Bundle numbers, int threads_per_task, WriterThread& writer) {
          work_->pieces(numbers, threads_per_task, writer);
        });
    if (summaries_are_worth_sharing()) share_summaries();
    work_->count_saved_as_fresh();
  }

  // With series in the pieces, reading them again would cost more than the leader saves.
  bool summaries_are_worth_sharing() const {
    return !sharded() && plan_.series.empty() && plan_.pieces_are_projected() &&
           !study_.metrics.metrics.empty();
  }

  void share_summaries() {
    const std::vector<std::vector<bool>> kept = kept_by_model(study_, fits_);
    monitor_.begin("summarising", "procedures", plan_.procedures);
    share_singly(
        plan_.groups(), summary_name,
        [&](std::size_t group) { return plan_.group(static_cast<int>(group)).count; },
        [&](std::size_t group, WriterThread& writer) {
          work_->summarise_pieces(static_cast<int>(group), kept, writer);
        });
  }

  const char* stage() const { return processes_.size() > 1 ? "assembling" : "projecting"; }

  void write_part(h5::File& file) {
    const auto add = [&](const std::string& name, std::string bytes) {
      add_blob(file, name, seal(name, std::move(bytes)));
    };
    begin_part(file, study_, provenance_, {options_.shard, options_.shards, provenance_.identity});
    for (const DrawSet draw_set : draw_sets_of(pieces_))
      add(fits_name(draw_set), to_bytes(fits_(draw_set)));
    WriterThread writer(engine_->threads() + 2);
    begin_groups(monitor_, plan_, groups_, stage());
    ThreadPlan thread_plan = order_->for_summaries(groups_.size());
    in_bundles(thread_plan, groups_.size(), [&](Bundle turns) {
      const std::vector<std::size_t> groups = counted_from(groups_.first, turns);
      for (int i = 0; const Summary& made :
                      work_->projected_summaries(groups, thread_plan.threads_per_task, writer))
        add(summary_name(groups[i++]), serialise(made));
    });
    begin_pieces(monitor_, plan_, pieces_, stage());
    thread_plan = order_->for_pieces(pieces_.size());
    in_bundles(thread_plan, pieces_.size(), [&](Bundle turns) {
      const std::vector<std::size_t> numbers = counted_from(pieces_.first, turns);
      for (int i = 0;
           const EncodedPiece& made : work_->pieces(numbers, thread_plan.threads_per_task, writer))
        add(piece_name(numbers[i++]), made.serialise());
    });
    writer.drain();
    file.close();
  }

  // They come along with reused fits.
  std::vector<Retrospective> own_retrospectives() const {
    if (options_.retrospective > 0)
      return retrospectives(study_, fits_, options_.retrospective, options_);
    return conditioned_ ? stored_retrospectives(*conditioned_, study_)
                        : std::vector<Retrospective>();
  }

  void write_file() {
    h5::File file(work_folder_->unfinished_file(), h5::File::Mode::kCreate, output_.string());
    write_retrospectives(file, study_.time(), own_retrospectives());
    if (sharded()) {
      write_part(file);
    } else {
      assemble({study_, plan_, schema_, provenance_, fits_, stage(),
                std::bind_front(&SweepWork::pieces, &*work_),
                std::bind_front(&SweepWork::projected_summaries, &*work_),
                std::bind_front(&SweepWork::saved_summary, &*work_)},
               file, *order_, monitor_);
    }
    publish(work_folder_->unfinished_file(), output_, options_.force);
    work_folder_->remove();
  }

  const Study& study_;
  fs::path output_;
  const RunOptions& options_;
  Processes alone_;
  Processes& processes_;
  Monitor monitor_;
  Plan plan_;
  Schema schema_;
  Provenance provenance_;
  PieceRange pieces_, groups_;  // this shard's; there are groups only if just summaries are stored
  Checkpoints checkpoints_;
  std::optional<Engine> engine_;
  std::shared_ptr<const h5::File> conditioned_;
  FitSource fits_;
  std::optional<WorkOrder> order_;
  std::optional<Projector> projector_;
  std::optional<SweepWork> work_;
  std::optional<WorkFolder> work_folder_;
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

void run_study(const Study& study, const fs::path& output, const RunOptions& options) {
  if (study.procedures.size() == 0)
    throw InputError(study.inputs.place(study.inputs.study_name())
                         .say("the study has no procedures. Add some under [mp]."));
  Run(study, output, options).go();
}

void condition_study(Study study, const fs::path& output, const RunOptions& options) {
  study.procedures = {};
  Run(study, output, options).go();
}

}  // namespace shoal
