// The machine that evaluates formulas. An instruction works on a whole run of years, so the cost
// of decoding it is shared, and programs need no loops or jumps.
#pragma once

#include "kernels/maths/reductions.hpp"

namespace shoal::kernel {

enum class Op : int {
  kConstant,
  // Year by year. A missing operand gives a missing result.
  kCopy,
  kNegate,
  kAbs,
  kLog,
  kExp,
  kSqrt,
  kIsPresent,
  kNot,
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kRatio,
  kPower,
  kLesser,
  kGreater,
  kLess,
  kAtMost,
  kEqual,
  kAnd,
  kOr,
  kIf,
  // From a run of years to one value.
  kMean,
  kSum,
  kMin,
  kMax,
  kSlope,
  kCount,
  kLatest,
  // The true stock's catch at an F. The machine stops here, for its caller to work it out.
  kTrueCatch,
};

struct Operand {
  int row = 0;
  int step = 0;      // 1 if it differs by year, else 0
  int relative = 0;  // 1 if the row counts from the decision year, else 0
  bool in_om = false;
};

struct Instruction {
  Op op = Op::kConstant;
  int result = 0;  // record row
  int count = 1;   // years: count + growth x decision year
  int growth = 0;
  Operand a, b, c;
  int skip = 0;  // observations that kLatest passes over
  float constant = 0;
};

// A run of instructions.
struct Program {
  int first = 0, count = 0;
};

template <class V>
class FormulaMachine {
 public:
  SHOAL_INLINE FormulaMachine(const Memory<V>& memory, int year) : memory_(memory), year_(year) {}

  // Returns the part of the program that is left, which is none unless it asks for a true catch.
  SHOAL_FUNCTION Program run(const Instruction* code, Program program) const {
    for (; program.count > 0 && code[program.first].op != Op::kTrueCatch;
         ++program.first, --program.count)
      execute(code[program.first]);
    return program;
  }

 private:
  SHOAL_INLINE ConstRows<V> rows(const Operand& operand) const {
    return (operand.in_om ? memory_.om : memory_.record.view())
        .from(operand.row + operand.relative * year_);
  }
  SHOAL_INLINE int years(const Instruction& in) const { return in.count + in.growth * year_; }

  SHOAL_INLINE static V truth(Mask<V> holds, V a, V b) {
    return select(is_present(a) && is_present(b), count_if<V>(holds), missing<V>());
  }

  // A negative number has only whole powers.
  SHOAL_INLINE static V power(V base, V exponent) {
    const V size = pow(abs(base), exponent), half = V(0.5) * exponent;
    const V with_sign =
        select(floor(half) == half, size, select(floor(exponent) == exponent, -size, missing<V>()));
    return select(base < V(0), with_sign, size);
  }

  template <Op kOp>
  SHOAL_INLINE static V apply(V a, V b) {
    const V zero = V(0);
    if constexpr (kOp == Op::kCopy) return a;
    if constexpr (kOp == Op::kNegate) return -a;
    if constexpr (kOp == Op::kAbs) return abs(a);
    if constexpr (kOp == Op::kLog) return log(a);
    if constexpr (kOp == Op::kExp) return exp(a);
    if constexpr (kOp == Op::kSqrt) return sqrt(a);
    if constexpr (kOp == Op::kIsPresent) return count_if<V>(is_present(a));
    if constexpr (kOp == Op::kNot) return truth(a == zero, a, a);
    if constexpr (kOp == Op::kAdd) return a + b;
    if constexpr (kOp == Op::kSubtract) return a - b;
    if constexpr (kOp == Op::kMultiply) return a * b;
    if constexpr (kOp == Op::kDivide) return select(b == zero, missing<V>(), a / b);
    if constexpr (kOp == Op::kRatio)
      return select(b == zero, select(a == zero, zero, missing<V>()), a / b);
    if constexpr (kOp == Op::kPower) return power(a, b);
    if constexpr (kOp == Op::kLesser) return select(is_present(a), min(a, b), a);
    if constexpr (kOp == Op::kGreater) return select(is_present(a), max(a, b), a);
    if constexpr (kOp == Op::kLess) return truth(clearly_less(a, b), a, b);
    if constexpr (kOp == Op::kAtMost) return truth(!clearly_less(b, a), a, b);
    if constexpr (kOp == Op::kEqual) return truth(!clearly_less(a, b) && !clearly_less(b, a), a, b);
    if constexpr (kOp == Op::kAnd) return truth(!(a == zero) && !(b == zero), a, b);
    if constexpr (kOp == Op::kOr) return truth(!(a == zero) || !(b == zero), a, b);
  }

  template <Op kOp>
  SHOAL_INLINE void each_year(const Instruction& in) const {
    const ConstRows<V> a = rows(in.a), b = rows(in.b);
    const Rows<V> result = memory_.record.from(in.result);
    const int count = years(in), a_step = in.a.step, b_step = in.b.step;
#ifdef __CUDA_ARCH__
#pragma unroll 1
#endif
    for (int i = 0; i < count; ++i) result.set(i, apply<kOp>(a[i * a_step], b[i * b_step]));
  }

  SHOAL_INLINE void choose(const Instruction& in) const {
    const ConstRows<V> a = rows(in.a), b = rows(in.b), c = rows(in.c);
    for (int i = 0; i < years(in); ++i) {
      const V condition = a[i * in.a.step];
      const V chosen = select(condition == V(0), c[i * in.c.step], b[i * in.b.step]);
      memory_.record.set(in.result + i, select(is_present(condition), chosen, condition));
    }
  }

  SHOAL_INLINE Window<V> window(const Instruction& in) const { return {rows(in.a), years(in)}; }
  SHOAL_INLINE void give(const Instruction& in, V value) const {
    memory_.record.set(in.result, value);
  }

  SHOAL_INLINE void execute(const Instruction& in) const {
    // clang-format off
    switch (in.op) {
      case Op::kConstant: return give(in, V(in.constant));
      case Op::kCopy: return each_year<Op::kCopy>(in);
      case Op::kNegate: return each_year<Op::kNegate>(in);
      case Op::kAbs: return each_year<Op::kAbs>(in);
      case Op::kLog: return each_year<Op::kLog>(in);
      case Op::kExp: return each_year<Op::kExp>(in);
      case Op::kSqrt: return each_year<Op::kSqrt>(in);
      case Op::kIsPresent: return each_year<Op::kIsPresent>(in);
      case Op::kNot: return each_year<Op::kNot>(in);
      case Op::kAdd: return each_year<Op::kAdd>(in);
      case Op::kSubtract: return each_year<Op::kSubtract>(in);
      case Op::kMultiply: return each_year<Op::kMultiply>(in);
      case Op::kDivide: return each_year<Op::kDivide>(in);
      case Op::kRatio: return each_year<Op::kRatio>(in);
      case Op::kPower: return each_year<Op::kPower>(in);
      case Op::kLesser: return each_year<Op::kLesser>(in);
      case Op::kGreater: return each_year<Op::kGreater>(in);
      case Op::kLess: return each_year<Op::kLess>(in);
      case Op::kAtMost: return each_year<Op::kAtMost>(in);
      case Op::kEqual: return each_year<Op::kEqual>(in);
      case Op::kAnd: return each_year<Op::kAnd>(in);
      case Op::kOr: return each_year<Op::kOr>(in);
      case Op::kIf: return choose(in);
      case Op::kMean: return give(in, mean_of(window(in)));
      case Op::kSum: return give(in, sum_of(window(in)));
      case Op::kMin: return give(in, min_of(window(in)));
      case Op::kMax: return give(in, max_of(window(in)));
      case Op::kSlope: return give(in, slope_of(window(in)));
      case Op::kCount: return give(in, total_of(window(in)).seen);
      case Op::kLatest: return give(in, mean_of_latest(window(in), in.skip, 1));
      case Op::kTrueCatch: return;
    }
    // clang-format on
  }

  Memory<V> memory_;
  int year_;
};

}  // namespace shoal::kernel
