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
  kFloor,
  kRound,
  kNormalQuantile,
  kIsPresent,
  kNot,
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kRatio,
  kPower,
  kRemainder,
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
  kMedian,
  kSd,
  kSlope,
  kCount,
  kLatest,
  // One year of a series, counted from the year of the TAC where a decision sets several.
  kAhead,
  // A rule's memory is a series. The first fills its past at the first decision, which is `skip`.
  // The second gives it a value from the year of the TAC on, or keeps the last if that is missing.
  kRecall,
  kRemember,
  // The Question `skip`. The machine stops here, for its caller to make the forecast.
  kForecast,
};

// What a formula may ask of a forecast.
enum Question { kCatchAtF, kFAtCatch, kSsbAfter, kCatchLeaving };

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
  // The TAC being set is `ahead` years after that of the decision's own year.
  SHOAL_INLINE FormulaMachine(const Memory<V>& memory, int year, int ahead = 0)
      : memory_(memory), year_(year), ahead_(ahead) {}

  // Returns the part of the program that is left, which is none unless it asks for a forecast.
  SHOAL_FUNCTION Program run(const Instruction* code, Program program) const {
    for (; program.count > 0 && code[program.first].op != Op::kForecast;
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
    if constexpr (kOp == Op::kFloor) return floor_any(a);
    if constexpr (kOp == Op::kRound) return round_any(a);
    if constexpr (kOp == Op::kNormalQuantile) return normal_quantile(a);
    if constexpr (kOp == Op::kIsPresent) return count_if<V>(is_present(a));
    if constexpr (kOp == Op::kNot) return truth(a == zero, a, a);
    if constexpr (kOp == Op::kAdd) return a + b;
    if constexpr (kOp == Op::kSubtract) return a - b;
    if constexpr (kOp == Op::kMultiply) return a * b;
    if constexpr (kOp == Op::kDivide) return select(b == zero, missing<V>(), a / b);
    if constexpr (kOp == Op::kRatio)
      return select(b == zero, select(a == zero, zero, missing<V>()), a / b);
    if constexpr (kOp == Op::kPower) return power(a, b);
    if constexpr (kOp == Op::kRemainder) return fma(-b, floor_any(a / b), a);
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

  SHOAL_INLINE void recall(const Instruction& in) const {
    if (year_ + ahead_ <= in.skip) memory_.record.from(in.result).fill(year_, V(in.constant));
  }
  SHOAL_INLINE void remember(const Instruction& in) const {
    const Rows<V> kept = memory_.record.from(in.result + year_ + ahead_);
    const V value = rows(in.a)[0];
    kept.fill(in.count, select(is_present(value), value, kept[-1]));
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
      case Op::kFloor: return each_year<Op::kFloor>(in);
      case Op::kRound: return each_year<Op::kRound>(in);
      case Op::kNormalQuantile: return each_year<Op::kNormalQuantile>(in);
      case Op::kIsPresent: return each_year<Op::kIsPresent>(in);
      case Op::kNot: return each_year<Op::kNot>(in);
      case Op::kAdd: return each_year<Op::kAdd>(in);
      case Op::kSubtract: return each_year<Op::kSubtract>(in);
      case Op::kMultiply: return each_year<Op::kMultiply>(in);
      case Op::kDivide: return each_year<Op::kDivide>(in);
      case Op::kRatio: return each_year<Op::kRatio>(in);
      case Op::kPower: return each_year<Op::kPower>(in);
      case Op::kRemainder: return each_year<Op::kRemainder>(in);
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
      case Op::kMedian: return give(in, median_of(window(in)));
      case Op::kSd: return give(in, sd_of(window(in)));
      case Op::kSlope: return give(in, slope_of(window(in)));
      case Op::kCount: return give(in, total_of(window(in)).seen);
      case Op::kLatest: return give(in, mean_of_latest(window(in), in.skip, 1));
      case Op::kAhead: return give(in, rows(in.a)[ahead_]);
      case Op::kRecall: return recall(in);
      case Op::kRemember: return remember(in);
      case Op::kForecast: return;
    }
    // clang-format on
  }

  Memory<V> memory_;
  int year_, ahead_;
};

}  // namespace shoal::kernel
