#include "host/sweep/engine.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "host/common/numbers.hpp"
#include "host/sweep/machine.hpp"
#include "kernels/cpu/target.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

constexpr int kMostThreads = 4096;
constexpr int kBackendsPerGpu =
    3;  // enough streams to keep it full; more would only take its memory

// Ranks that a launcher has not bound to cores of their own share the machine's.
int default_threads(NodeShare share) {
  const int available = available_threads();
  return available < sysconf(_SC_NPROCESSORS_ONLN) ? available
                                                   : std::max(1, available / share.size);
}

}  // namespace

Names present_backends() {
  Names names;
  for (const kernel::CpuTarget& target : kernel::cpu_targets())
    names.insert(names.begin(), target.name);
  names.emplace_back("emulated");
  if (!kernel::cuda_devices().names.empty()) names.emplace_back("cuda");
  return names;
}

Engine::Engine(const EngineOptions& options, NodeShare share)
    : threads_(options.threads == 0 ? default_threads(share) : options.threads),
      double_precision_(options.double_precision) {
  if (threads_ < 1 || threads_ > kMostThreads)
    throw InputError(fmt::format("--threads must be from 1 to {}.", kMostThreads));
  const std::string& name = options.backend;
  if (double_precision_ && (name == "cuda" || name == "emulated"))
    throw InputError("--precision double runs on the CPU only. Use --backend cpu.");
  if (name == "emulated") {
    use_gpus(kernel::emulated_devices(), kernel::make_emulated_backend, share);
  } else if (name == "cuda" || (name == "auto" && !double_precision_)) {
    const kernel::DeviceList found = kernel::cuda_devices();
    if (!found.names.empty()) {
      use_gpus(found, kernel::make_cuda_backend, share);
    } else if (name == "cuda") {
      throw kernel::DeviceError(fmt::format(
          "--backend cuda: there is no usable GPU: {}. Use --backend cpu.", found.problem));
    } else {
      use_cpu("cpu");
      remark_ = fmt::format(" There is no usable GPU: {}.", found.problem);
    }
  } else {
    use_cpu(name);
  }
}

void Engine::use_cpu(const std::string& name) {
  Names valid{"auto", "cpu", "cuda", "emulated"};
  for (const kernel::CpuTarget& target : kernel::cpu_targets()) {
    valid.emplace_back(target.name);
    if (make_ || (name != "cpu" && name != "auto" && name != target.name)) continue;
    name_ = fmt::format("the CPU ({})", target.name);
    make_ = [&target](int /*number*/) { return kernel::make_cpu_backend(target); };
  }
  if (!make_)
    throw InputError(fmt::format("--backend: this machine has no back end {}. {}", quote(name),
                                 suggest(name, valid)));
  most_ = kMostThreads;
}

// A lone process drives every GPU. Ranks on one machine deal them out.
void Engine::use_gpus(const kernel::DeviceList& found,
                      std::unique_ptr<kernel::Backend> (*make)(int), NodeShare share) {
  const int count = count_of(found.names);
  Names used;
  for (int device = share.rank % count; device < count; device += share.size) {
    devices_.push_back(device);
    used.push_back(fmt::format("GPU {} ({})", device, found.names[device]));
  }
  name_ = join(used, " and ");
  make_ = [make, this](int number) { return make(devices_[number % devices_.size()]); };
  most_ = kBackendsPerGpu * count_of(devices_);
  threads_ = std::max(threads_, count_of(devices_));
}

std::string Engine::description() const {
  return fmt::format("Using {} with {} thread{}{}.{}", name_, threads_, threads_ == 1 ? "" : "s",
                     double_precision_ ? ", in double precision" : "", remark_);
}

std::unique_ptr<kernel::Backend> Engine::borrow() {
  std::unique_lock lock(mutex_);
  returned_.wait(lock, [&] { return !idle_.empty() || made_ < most_; });
  if (idle_.empty() || made_ < count_of(devices_)) {
    idle_.push_back(make_(made_));
    ++made_;
  }
  std::unique_ptr<kernel::Backend> backend = std::move(idle_.back());
  idle_.pop_back();
  return backend;
}

void Engine::GiveBack::operator()(kernel::Backend* backend) const {
  const std::lock_guard lock(engine->mutex_);
  engine->idle_.emplace(engine->idle_.begin(), backend);
  engine->returned_.notify_one();
}

}  // namespace shoal
