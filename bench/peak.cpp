// Prints the floating-point operations a second that one core does in fused multiply-adds of
// floats. Build it with -O2 -march=native -ffp-contract=fast.
#include <array>
#include <chrono>
#include <cstdio>

#if defined(__AVX512F__)
constexpr int kLanes = 16;
#elif defined(__AVX__)
constexpr int kLanes = 8;
#else
constexpr int kLanes = 4;
#endif
using Floats = float __attribute__((vector_size(4 * kLanes)));

int main(int argc, char** /*argv*/) {
  constexpr int kChains = 12;  // enough independent work to hide the latency
  constexpr int kRounds = 200'000'000;
  const Floats factor = Floats{} + 0.5F / static_cast<float>(argc), term = factor + 1;
  std::array<Floats, kChains> chains{};
  for (int i = 0; i < kChains; ++i) chains[i] += static_cast<float>(i);
  const auto start = std::chrono::steady_clock::now();
  for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
    for (Floats& chain : chains) chain = chain * factor + term;
  }
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  float total = 0;
  for (const Floats& chain : chains) total += chain[0];
  std::printf("%.0f (check sum %g)\n", 2.0 * kLanes * kChains * kRounds / took.count(),
              static_cast<double>(total));
}
