#include "host/conditioning/autodiff/tape.hpp"

#include <algorithm>
#include <cmath>

#include "host/common/text.hpp"

namespace shoal::sra {
namespace {

Traced unary(Op op, const Traced& x, int y = 0) {
  return x.tape->add({op, x.node, y, x.scale, x.offset});
}

}  // namespace

std::string Tape::digest() const {
  const auto digest_of_all = [](const auto& items) {
    return digest_of(
        {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(items[0])});
  };
  std::vector<double> weights;
  for (const Term& term : terms_) weights.insert(weights.end(), {term.weight, term.observed});
  return digest_of_all(nodes_) + digest_of_all(weights);
}

Traced exp(const Traced& x) { return x.is_constant() ? std::exp(x.offset) : unary(Op::kExp, x); }

Traced log(const Traced& x) { return x.is_constant() ? std::log(x.offset) : unary(Op::kLog, x); }

Traced pow(const Traced& base, const Traced& power) { return exp(power * log(base)); }

Traced positive_part(const Traced& x) {
  return x.is_constant() ? std::max(x.offset, 0.0) : unary(Op::kPositive, x);
}

Traced operator/(const Traced& a, const Traced& b) {
  return a * (b.is_constant() ? 1 / b.offset : unary(Op::kInverse, b));
}

Traced select(const Condition& condition, const Traced& yes, const Traced& no) {
  if (condition.margin.is_constant()) return condition.margin.offset > 0 ? yes : no;
  const Traced holds = unary(Op::kStep, condition.margin);
  const Traced chosen = holds * yes;
  return chosen + (1 - holds) * no;
}

kernel::Decay<Traced> decay(const Traced& z) {
  const Traced survival = exp(-z);
  return {
      survival,
      z.is_constant() ? -std::expm1(-z.offset) / z.offset : unary(Op::kMeanAlive, z, survival.node),
      0, 0};
}

}  // namespace shoal::sra
