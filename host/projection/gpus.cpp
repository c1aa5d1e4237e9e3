#include "host/projection/gpus.hpp"

#include <fmt/core.h>
#include <utility>

#include "host/common/numbers.hpp"

namespace shoal {
namespace {

// One runs while one is being prepared and one is being unpacked. More would only take memory.
constexpr int kStreamsPerCard = 3;

}  // namespace

Gpus::Gpus(const kernel::Platform& platform, NodeShare share) : platform_(platform) {
  if (platform.cards == 0) {
    problems_.push_back(platform.problem);
    return;
  }
  const int first = share.rank % platform.cards;
  for (int card = first; card < platform.cards; card += share.size) try_card(card);
  for (int step = 1; step < platform.cards && cards_.empty(); ++step) {
    const int card = (first + step) % platform.cards;
    if (card < first || (card - first) % share.size != 0) try_card(card);
  }
  opened_ = open_ = count_of(cards_);
}

void Gpus::try_card(int card) {
  kernel::Card found = platform_.probe(card);
  try {
    if (found.problem.empty()) idle_.push_back(platform_.open(card));
  } catch (const kernel::DeviceError& error) {
    found.problem = error.what();
    if (found.problem.ends_with('.')) found.problem.pop_back();
  }
  const std::string name = fmt::format("GPU {} ({})", card, found.name);
  if (!found.problem.empty())
    return problems_.push_back(fmt::format("{} is not used: {}", name, found.problem));
  cards_.push_back(card);
  names_.push_back(name);
  threads_ = std::max(threads_, found.threads);
}

int Gpus::streams() const { return kStreamsPerCard * count_of(cards_); }

Gpus::Stream Gpus::borrow() {
  std::unique_lock lock(mutex_);
  while (idle_.empty() && opened_ < streams()) {
    try {
      idle_.push_back(platform_.open(cards_[opened_++ % cards_.size()]));
      ++open_;
    } catch (const kernel::DeviceError&) {  // NOLINT(bugprone-empty-catch): fewer streams will do
    }
  }
  returned_.wait(lock, [&] { return !idle_.empty(); });
  Stream stream = std::move(idle_.back());
  idle_.pop_back();
  return stream;
}

void Gpus::give_back(Stream stream) {
  const std::lock_guard lock(mutex_);
  idle_.insert(idle_.begin(), std::move(stream));
  returned_.notify_one();
}

bool Gpus::close(Stream& stream) {
  const std::lock_guard lock(mutex_);
  if (open_ == 1) return false;
  --open_;
  opened_ = streams();
  stream.reset();
  return true;
}

void Gpus::with_stream(const std::function<void(kernel::Device&)>& action) {
  Stream stream = borrow();
  try {
    action(*stream);
  } catch (...) {
    give_back(std::move(stream));
    throw;
  }
  give_back(std::move(stream));
}

void Gpus::run(kernel::Batches batches) {
  // The last stream may have failed while another still held memory, so it tries once more.
  for (bool last_try = false;;) {
    Stream stream = borrow();
    try {
      stream->run(batches);
      return give_back(std::move(stream));
    } catch (const kernel::OutOfDeviceMemory&) {
      if (close(stream)) continue;
      give_back(std::move(stream));
      if (std::exchange(last_try, true)) throw;
    } catch (...) {
      give_back(std::move(stream));
      throw;
    }
  }
}

}  // namespace shoal
