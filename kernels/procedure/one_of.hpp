// Holds any one of several kinds. It is plain data, so it can be copied to a GPU as it is.
#pragma once

#include <algorithm>
#include <new>

#include "kernels/maths/lane.hpp"

namespace shoal::kernel {

template <class... Kinds>
class OneOf {
 public:
  template <class Kind>
  void set(const Kind& value) {
    static_assert(std::is_trivially_copyable_v<Kind> && alignof(Kind) <= 4);
    kind_ = position<Kind>();
    new (bytes_) Kind(value);
  }
  template <class Kind>
  SHOAL_INLINE bool is() const {
    return kind_ == position<Kind>();
  }
  template <class Base>
  SHOAL_INLINE bool is_a() const {
    return ((std::is_base_of_v<Base, Kinds> && is<Kinds>()) || ...);
  }
  bool is_like(const OneOf& other) const { return kind_ == other.kind_; }
  template <class Kind>
  SHOAL_INLINE const Kind& as() const {
    return *reinterpret_cast<const Kind*>(bytes_);
  }
  template <class Visit>
  SHOAL_INLINE void visit(const Visit& action) const {
    static_cast<void>(((is<Kinds>() && (action(as<Kinds>()), true)) || ...));
  }

 private:
  static constexpr std::size_t kBytes = std::max({sizeof(Kinds)...});

  template <class Kind>
  SHOAL_INLINE static constexpr int position() {
    static_assert((std::is_same_v<Kind, Kinds> || ...), "it is not one of the kinds");
    int before = 0;
    static_cast<void>(((std::is_same_v<Kind, Kinds> || (++before, false)) || ...));
    return before;
  }

  int kind_ = 0;
  alignas(4) unsigned char bytes_[kBytes] = {};
};

}  // namespace shoal::kernel
