#pragma once

#include <memory>
#include <utility>

namespace acousma {

/// A value that may be large, held so that copying and comparing it cost next to nothing. Copies share it,
/// and none can change it: an edit makes a new one. Reading is safe in the device callback.
template <class T>
class Shared {
public:
    Shared() = default;
    Shared(T value) : value_(std::make_shared<const T>(std::move(value))) {}

    const T& operator*() const noexcept { return value_ ? *value_ : blank; }
    const T* operator->() const noexcept { return &**this; }

    /// Replaces the value by a copy that `change` has been applied to.
    template <class Change>
    void edit(const Change& change) {
        T changed = **this;
        change(changed);
        *this = std::move(changed);
    }

    friend bool operator==(const Shared& a, const Shared& b) { return a.value_ == b.value_ || *a == *b; }

private:
    static inline const T blank{};

    std::shared_ptr<const T> value_;
};

} // namespace acousma
