// A record of arithmetic, from which derivatives follow automatically. `AdScalar` is a number type
// for the population steps, like a float or a vector: running them on it writes the tape.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "kernels/operating_model/population/cohorts.hpp"

namespace shoal::sra {

class Tape;

// scale x a node + offset. Constants, and sums and products with them, cost the tape nothing.
struct AdScalar {
  double offset = 0, scale = 0;
  int node = 0;  // 0 for a constant
  Tape* tape = nullptr;

  AdScalar() = default;
  AdScalar(double constant) : offset(constant) {}  // NOLINT(google-explicit-constructor)
  AdScalar(Tape* owner, int index, double times = 1, double plus = 0)
      : offset(plus), scale(times), node(index), tape(owner) {}

  bool is_constant() const { return node == 0; }
};

// With x and y the values of its parents, and u = p x + q.
enum class TapeOp : std::int64_t {  // wide, so that a node has no padding
  kOne,                             // node 0
  kVariable,                        // parameter number y
  kSum,                             // p x + q y
  kProduct,                         // x y
  kExp,                             // of u, as are the rest
  kLog,
  kInverse,
  kMeanAlive,  // (1 - exp(-u)) / u, where y is exp(-u)
  kPositive,   // max(u, 0)
  kStep,       // 1 if u is positive, or else 0
  kTerm        // u, which is the argument of term number y
};

struct TapeNode {
  TapeOp op = TapeOp::kOne;
  int x = 0, y = 0;
  double p = 0, q = 0;

  TapeNode() = default;
  TapeNode(TapeOp kind, int first, int second, double times = 0, double plus = 0)
      : op(kind), x(first), y(second), p(times), q(plus) {}

  bool is_binary() const { return op == TapeOp::kSum || op == TapeOp::kProduct; }
};

// One part of the objective, as a function of its argument u.
struct Term {
  enum class Kind {
    kNormal,            // weight u^2 / 2
    kCatch,             // the same, for a step's catch, which is met in the end
    kEquilibriumCatch,  // the same, for one that is only met closely
    kGuide,  // the same, but only while the catches are loose: it keeps a poor start in bounds
    kShare   // weight x observed x log(observed / u): one class of a multinomial
  };
  Kind kind = Kind::kNormal;
  double weight = 1, observed = 0;
  int set = -1;  // the data set, if it is of one
  int node = 0;

  bool is_catch() const { return kind == Kind::kCatch || kind == Kind::kEquilibriumCatch; }
};

class Tape {
 public:
  Tape() { nodes_.reserve(3000); }
  Tape(const Tape&) = delete;  // numbers point to it
  Tape& operator=(const Tape&) = delete;

  // Derivatives are quickest if parameters are made in the order in which they begin to matter.
  AdScalar variable(double first_guess) {
    guesses_.push_back(first_guess);
    variables_.push_back(static_cast<int>(nodes_.size()));
    return add({TapeOp::kVariable, 0, static_cast<int>(guesses_.size()) - 1});
  }
  void add_term(const AdScalar& argument, Term term) {
    term.node = add({TapeOp::kTerm, argument.node, static_cast<int>(terms_.size()), argument.scale,
                     argument.offset})
                    .node;
    terms_.push_back(term);
  }
  SHOAL_INLINE AdScalar add(const TapeNode& node) {
    nodes_.emplace_back(node.op, node.x, node.y, node.p, node.q);
    return {this, static_cast<int>(nodes_.size()) - 1};
  }

  const std::vector<TapeNode>& nodes() const { return nodes_; }
  const std::vector<Term>& terms() const { return terms_; }
  const std::vector<int>& variables() const { return variables_; }  // their nodes
  const std::vector<double>& guesses() const { return guesses_; }
  // Equal for tapes of the same objective.
  std::string digest() const;

 private:
  std::vector<TapeNode> nodes_{TapeNode{}};
  std::vector<Term> terms_;
  std::vector<double> guesses_;
  std::vector<int> variables_;
};

inline AdScalar operator+(const AdScalar& a, const AdScalar& b) {
  const double offset = a.offset + b.offset;
  if (a.is_constant()) return {b.tape, b.node, b.scale, offset};
  if (b.is_constant()) return {a.tape, a.node, a.scale, offset};
  return {a.tape, a.tape->add({TapeOp::kSum, a.node, b.node, a.scale, b.scale}).node, 1, offset};
}

inline AdScalar times(const AdScalar& a, double factor) {
  return factor == 0 ? AdScalar() : AdScalar(a.tape, a.node, a.scale * factor, a.offset * factor);
}

inline AdScalar operator*(const AdScalar& a, const AdScalar& b) {
  if (a.is_constant()) return times(b, a.offset);
  if (b.is_constant()) return times(a, b.offset);
  const auto whole = [](const AdScalar& x) {
    return x.offset == 0 ? x : x.tape->add({TapeOp::kSum, x.node, 0, x.scale, x.offset});
  };
  const AdScalar x = whole(a), y = whole(b);
  return {a.tape, a.tape->add({TapeOp::kProduct, x.node, y.node}).node, x.scale * y.scale};
}

AdScalar exp(const AdScalar& x);
AdScalar log(const AdScalar& x);
AdScalar pow(const AdScalar& base, const AdScalar& power);
AdScalar positive_part(const AdScalar& x);
AdScalar operator/(const AdScalar& a, const AdScalar& b);
inline AdScalar operator-(const AdScalar& a) { return times(a, -1); }
inline AdScalar operator-(const AdScalar& a, const AdScalar& b) { return a + -b; }
inline AdScalar fma(const AdScalar& a, const AdScalar& b, const AdScalar& c) { return a * b + c; }

// A condition holds where its margin is positive. Both sides of a choice are recorded, so both must
// be finite.
struct AdCondition {
  AdScalar margin;
};

AdScalar select(const AdCondition& condition, const AdScalar& yes, const AdScalar& no);
inline AdCondition operator>(const AdScalar& a, const AdScalar& b) { return {a - b}; }
inline AdCondition operator<(const AdScalar& a, const AdScalar& b) { return b > a; }
inline AdCondition operator>=(const AdScalar& a, const AdScalar& b) { return a > b; }
inline bool any(const AdCondition& constant) { return constant.margin.offset > 0; }
// For telling kinds and missing values apart.
inline AdCondition operator==(const AdScalar& a, const AdScalar& b) {
  return {a.node == b.node && a.scale == b.scale && a.offset == b.offset ? 1 : -1};
}

// No F is solved for on a tape, so it needs no slopes.
kernel::Decay<AdScalar> decay(const AdScalar& z);

inline void load_lane(AdScalar& lane, const AdScalar* from) { lane = *from; }
inline void store_lane(const AdScalar& lane, AdScalar* to) { *to = lane; }

}  // namespace shoal::sra

namespace shoal::kernel {

template <>
struct LaneTraits<sra::AdScalar> {
  using Scalar = sra::AdScalar;
  using Mask = sra::AdCondition;
  static constexpr int kWidth = 1;
};

template <>
inline constexpr int kRowStride<sra::AdScalar> = 1;

}  // namespace shoal::kernel
