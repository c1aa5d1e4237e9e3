#include "host/projection/engine.hpp"

#include <fmt/core.h>

#include "host/common/numbers.hpp"
#include "host/platform/machine.hpp"

#include "shoal/errors.hpp"

namespace shoal {
namespace {

constexpr int kMostThreads = 4096;
// A launch's last blocks leave a card part empty, so each launch fills it a few times over.
constexpr int kWavesPerLaunch = 2;

// Ranks that a launcher has not bound to cores of their own share the machine's.
int default_threads(NodeShare share) {
  const int available = available_threads();
  return available < installed_processors() ? available : std::max(1, available / share.size);
}

}  // namespace

Names present_backends() {
  Names names;
  for (const kernel::CpuTarget& target : kernel::cpu_targets())
    names.insert(names.begin(), target.name);
  if (kernel::emulated_platform().cards > 0) names.emplace_back("emulated");
  if (why_no_gpu().empty()) names.emplace_back("cuda");
  return names;
}

std::string why_no_gpu() {
  const Gpus gpus(kernel::cuda_platform(), {});
  return gpus.cards().empty() ? join(gpus.problems(), "; ") : "";
}

Engine::Engine(const EngineOptions& options, NodeShare share, const std::atomic<bool>* stop)
    : threads_(options.threads == 0 ? default_threads(share) : options.threads),
      double_precision_(options.double_precision),
      stop_(stop) {
  if (threads_ < 1 || threads_ > kMostThreads)
    throw InputError(fmt::format("--threads must be from 1 to {}.", kMostThreads));
  const std::string& name = options.backend;
  if (double_precision_ && (name == "cuda" || name == "emulated"))
    throw InputError("--precision double runs on the CPU only. Use --backend cpu.");
  if (name == "emulated") use_gpus(kernel::emulated_platform(), share, name);
  if (name == "cuda" || (name == "auto" && !double_precision_))
    use_gpus(kernel::cuda_platform(), share, name);
  if (!gpus_) use_cpu(name);
}

void Engine::use_cpu(const std::string& name) {
  Names valid{"auto", "cpu", "cuda", "emulated"};
  for (const kernel::CpuTarget& target : kernel::cpu_targets()) {
    valid.emplace_back(target.name);
    if (target_ == nullptr && (name == "cpu" || name == "auto" || name == target.name))
      target_ = &target;
  }
  if (target_ == nullptr)
    throw InputError(fmt::format("--backend: this machine has no back end {}. {}", quote(name),
                                 suggest(name, valid)));
  name_ = fmt::format("the CPU ({})", target_->name);
}

void Engine::use_gpus(const kernel::Platform& platform, NodeShare share, const std::string& asked) {
  auto gpus = std::make_unique<Gpus>(platform, share);
  if (gpus->cards().empty() && asked != "auto")
    throw kernel::DeviceError(
        fmt::format("--backend {}: there is no usable GPU: {}. Use --backend cpu.", asked,
                    join(gpus->problems(), "; ")));
  for (const std::string& problem : gpus->problems()) {
    if (platform.cards > 0) notes_.push_back(fmt::format("note: {}.", problem));
  }
  if (gpus->cards().empty()) return;
  gpus_ = std::move(gpus);
  name_ = gpus_->name();
  threads_ = std::max(threads_, count_of(gpus_->cards()));
}

void Engine::limit_threads(int most) {
  most_in_hand_ = most;
  threads_ = std::min(threads_, most);
}

std::string Engine::description() const {
  return fmt::format("Using {} with {} thread{}{}.", name_, threads_, threads_ == 1 ? "" : "s",
                     double_precision_ ? ", in double precision" : "");
}

double Engine::launch_size() const { return gpus_ ? kWavesPerLaunch * gpus_->threads() : 0; }

ThreadPlan Engine::thread_plan(std::size_t tasks, double trajectories, int least) const {
  const double count = std::max(static_cast<double>(tasks), 1.0);
  const int most_threads = gpus_ ? std::min(threads_, gpus_->streams()) : threads_;
  const double wanted = std::max<double>(least, launch_size() / std::max(trajectories, 1.0));
  // What is left over is spread among the bundles, so that none is small.
  const double even = std::ceil(count / std::max(std::floor(count / wanted), 1.0));
  const int room = most_in_hand_ / most_threads;
  const int at_once = static_cast<int>(std::clamp<double>(room, 1, even));
  const int threads = static_cast<int>(std::min<double>(most_threads, std::ceil(count / at_once)));
  return {threads, at_once, threads_ / threads};
}

void Engine::run(kernel::Batches batches) const {
  if (gpus_) return gpus_->run(batches);
  for (const kernel::Batch<float>& batch : batches) kernel::run_batch(*target_, batch);
}

void Engine::run(std::span<const kernel::Batch<double>> batches) const {
  for (const kernel::Batch<double>& batch : batches) kernel::run_batch(*target_, batch);
}

}  // namespace shoal
