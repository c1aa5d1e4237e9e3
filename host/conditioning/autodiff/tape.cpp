#include "host/conditioning/autodiff/tape.hpp"

#include <algorithm>
#include <cmath>

#include "host/common/text.hpp"

namespace shoal::sra {
namespace {

AdScalar unary(TapeOp op, const AdScalar& x, int y = 0) {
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

AdScalar exp(const AdScalar& x) {
  return x.is_constant() ? std::exp(x.offset) : unary(TapeOp::kExp, x);
}

AdScalar log(const AdScalar& x) {
  return x.is_constant() ? std::log(x.offset) : unary(TapeOp::kLog, x);
}

AdScalar pow(const AdScalar& base, const AdScalar& power) { return exp(power * log(base)); }

AdScalar positive_part(const AdScalar& x) {
  return x.is_constant() ? std::max(x.offset, 0.0) : unary(TapeOp::kPositive, x);
}

AdScalar operator/(const AdScalar& a, const AdScalar& b) {
  return a * (b.is_constant() ? 1 / b.offset : unary(TapeOp::kInverse, b));
}

AdScalar select(const AdCondition& condition, const AdScalar& yes, const AdScalar& no) {
  if (condition.margin.is_constant()) return condition.margin.offset > 0 ? yes : no;
  const AdScalar holds = unary(TapeOp::kStep, condition.margin);
  const AdScalar chosen = holds * yes;
  return chosen + (1 - holds) * no;
}

kernel::Decay<AdScalar> decay(const AdScalar& z) {
  const AdScalar survival = exp(-z);
  return {survival,
          z.is_constant() ? -std::expm1(-z.offset) / z.offset
                          : unary(TapeOp::kMeanAlive, z, survival.node),
          0, 0};
}

}  // namespace shoal::sra
