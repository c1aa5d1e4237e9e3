#include "mpi_ranks.hpp"

#include <cstdlib>
#include <shoal/shoal.hpp>

#ifdef SHOAL_HAS_MPI
#include <mpi.h>

#include <atomic>
#include <chrono>
#include <climits>
#include <sstream>
#include <thread>
#endif

namespace shoal::cli {
namespace {

bool is_several(const char* count) { return std::strtol(count, nullptr, 10) > 1; }

bool launched_with_others() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return is_several(size);
  }
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return std::getenv("PMIX_RANK") != nullptr && (tasks == nullptr || is_several(tasks));
}

#ifdef SHOAL_HAS_MPI

// Only task numbers and failures travel as messages. Finished work goes through the checkpoint
// folder, which is why a job can resume with any number of ranks.
class MpiRanks final : public Processes {
 public:
  MpiRanks() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    if (provided < MPI_THREAD_SERIALIZED)
      throw std::runtime_error("this MPI library cannot be called from threads. Use --shard.");
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &node);
    MPI_Comm_rank(node, &share_.rank);
    MPI_Comm_size(node, &share_.size);
    MPI_Comm_free(&node);
  }
  ~MpiRanks() override { MPI_Finalize(); }
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;

  int size() const override { return size_; }
  bool is_leader() const override { return rank_ == 0; }
  NodeShare node_share() const override { return share_; }

  Names gather(const Names& lines) override {
    std::string own;
    for (const std::string& line : lines) own += line + " (rank " + std::to_string(rank_) + ")\n";
    own.resize(kMostNoteBytes, '\n');
    std::string all(is_leader() ? own.size() * size_ : 0, '\n');
    MPI_Gather(own.data(), kMostNoteBytes, MPI_CHAR, all.data(), kMostNoteBytes, MPI_CHAR, 0,
               MPI_COMM_WORLD);
    Names gathered;
    std::istringstream text(all);
    for (std::string line; std::getline(text, line);) {
      if (!line.empty()) gathered.push_back(line);
    }
    return gathered;
  }

  // The first rank that failed gives the message, and the others only its status.
  void together(const std::function<void()>& action) override {
    std::exception_ptr failure;
    int own = INT_MAX, first = INT_MAX;  // twice the rank, plus 1 for bad input
    try {
      action();
    } catch (const std::exception& error) {
      failure = std::current_exception();
      own = 2 * rank_ + (dynamic_cast<const InputError*>(&error) != nullptr ? 1 : 0);
    }
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(&own, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;) pause();
    if (first == INT_MAX) return;
    if (first == own) std::rethrow_exception(failure);
    throw FailedElsewhere(1 + first % 2);
  }

  void share(std::size_t count, int ahead, const Work& work,
             const Taken& taken_elsewhere) override {
    together(
        [&] { return is_leader() ? lead(count, work, taken_elsewhere) : follow(ahead, work); });
  }

 private:
  enum Message : int { kWantTask, kDone, kFailed };
  static constexpr int kToLeader = 1, kFromLeader = 2, kMostNoteBytes = 1024;

  // MPI's own waiting spins, and would take a core from the work. Even waking often costs.
  static void pause() { std::this_thread::sleep_for(std::chrono::milliseconds(4)); }

  static int wait_for(int source, int tag) {
    MPI_Status status{};
    for (int arrived = 0; MPI_Iprobe(source, tag, MPI_COMM_WORLD, &arrived, &status), arrived == 0;)
      pause();
    return status.MPI_SOURCE;
  }

  static void tell_leader(Message message) {
    MPI_Send(&message, 1, MPI_INT, 0, kToLeader, MPI_COMM_WORLD);
  }

  void lead(std::size_t count, const Work& work, const Taken& taken_elsewhere) const {
    std::atomic<std::size_t> counter = 0;
    const auto next = [&]() -> std::optional<std::size_t> {
      const std::size_t number = counter++;
      return number < count ? std::optional(number) : std::nullopt;
    };
    const std::jthread dispatcher([&] {
      for (int working = size_ - 1; working > 0;) {
        const int rank = wait_for(MPI_ANY_SOURCE, kToLeader);
        Message message = kDone;
        MPI_Recv(&message, 1, MPI_INT, rank, kToLeader, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (message == kFailed) counter = count;
        working -= message == kWantTask ? 0 : 1;
        if (message != kWantTask) continue;
        const std::optional<std::size_t> number = next();
        const std::int64_t reply = number ? static_cast<std::int64_t>(*number) : -1;
        MPI_Send(&reply, 1, MPI_INT64_T, rank, kFromLeader, MPI_COMM_WORLD);
        if (number) taken_elsewhere(*number);
      }
    });
    try {
      work(next);
    } catch (...) {
      counter = count;
      throw;
    }
  }

  // It asks ahead, so that an answer is waiting when a thread becomes free.
  static void follow(int ahead, const Work& work) {
    int asked = 0;
    const auto ask = [&] {
      tell_leader(kWantTask);
      ++asked;
    };
    const auto answer = [&] {
      std::int64_t reply = -1;
      MPI_Recv(&reply, 1, MPI_INT64_T, wait_for(0, kFromLeader), kFromLeader, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
      --asked;
      return reply;
    };
    const auto next = [&]() -> std::optional<std::size_t> {
      const std::int64_t reply = asked > 0 ? answer() : -1;
      if (reply < 0) return std::nullopt;
      ask();
      return reply;
    };
    const auto leave = [&](Message message) {
      tell_leader(message);
      while (asked > 0) answer();
    };
    while (asked < ahead) ask();
    try {
      work(next);
    } catch (...) {
      leave(kFailed);
      throw;
    }
    leave(kDone);
  }

  int rank_ = 0, size_ = 1;
  NodeShare share_;
};

#endif

}  // namespace

std::string launch_help(const Processes& processes) {
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  if (processes.size() > 1 || tasks == nullptr || !is_several(tasks)) return "";
  return std::string("srun started ") + tasks +
         " tasks without MPI, so each works alone, and all but one with the same output are turned "
         "away. To share one run, use "
         "`srun --mpi=pmix shoal ...` or `mpirun shoal ...`, or give each task its own --shard.";
}

std::unique_ptr<Processes> join_ranks() {
  if (!launched_with_others()) return std::make_unique<Processes>();
#ifdef SHOAL_HAS_MPI
  return std::make_unique<MpiRanks>();
#else
  throw InputError(
      "this program was built without MPI. Use --shard, or build Shoal from its source with Open "
      "MPI installed.");
#endif
}

}  // namespace shoal::cli
