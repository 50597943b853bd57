#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace acousma {

// Binary arithmetic coding without carries: docs/informed-mixes.md specifies it. Both coders have one
// interface, in which `bit` returns what was coded, so one routine serves to write and to read.

/// An adaptive estimate of the probability that a bit is 1.
class BitModel {
public:
    /// The last value of [low, high] that stands for a 1.
    std::uint32_t split(std::uint32_t low, std::uint32_t high) const noexcept {
        return low + static_cast<std::uint32_t>(std::uint64_t{high - low} * one_ >> 16);
    }
    void learn(bool bit) noexcept {
        const int shift = seen_ < 12 ? 2 + seen_++ / 4 : 6;
        one_ = bit ? one_ + ((65535 - one_) >> shift) : one_ - (one_ >> shift);
    }

private:
    std::uint32_t one_ = 32768; // the probability of a 1, out of 65536
    int seen_ = 0;
};

class RangeEncoder {
public:
    bool bit(bool value, BitModel& model) {
        const std::uint32_t split = model.split(low_, high_);
        (value ? high_ : low_) = value ? split : split + 1;
        model.learn(value);
        for (; (low_ ^ high_) >> 24 == 0; low_ <<= 8, high_ = high_ << 8 | 255)
            bytes_.push_back(static_cast<char>(low_ >> 24));
        return value;
    }
    std::string finish() {
        for (int shift = 24; shift >= 0; shift -= 8)
            bytes_.push_back(static_cast<char>(low_ >> shift));
        return std::move(bytes_);
    }

private:
    std::uint32_t low_ = 0;
    std::uint32_t high_ = 0xFFFFFFFF;
    std::string bytes_;
};

class RangeDecoder {
public:
    explicit RangeDecoder(std::string_view bytes) : bytes_(bytes) {
        for (int i = 0; i < 4; ++i)
            take_byte();
    }
    bool bit(bool /*unknown*/, BitModel& model) noexcept {
        const std::uint32_t split = model.split(low_, high_);
        const bool value = code_ <= split;
        (value ? high_ : low_) = value ? split : split + 1;
        model.learn(value);
        for (; (low_ ^ high_) >> 24 == 0; low_ <<= 8, high_ = high_ << 8 | 255)
            take_byte();
        return value;
    }
    /// Whether it has needed more bytes than there are.
    bool overrun() const noexcept { return taken_ > bytes_.size(); }

private:
    void take_byte() noexcept {
        code_ = code_ << 8 | (taken_ < bytes_.size() ? static_cast<unsigned char>(bytes_[taken_]) : 0U);
        ++taken_;
    }

    std::string_view bytes_;
    std::size_t taken_ = 0;
    std::uint32_t low_ = 0;
    std::uint32_t high_ = 0xFFFFFFFF;
    std::uint32_t code_ = 0;
};

/// Codes a number of `count` bits, the highest first, each with a probability of one half.
template <class Coder>
std::uint32_t code_bits(Coder& coder, std::uint32_t value, int count) {
    std::uint32_t coded = 0;
    while (count-- > 0) {
        BitModel even;
        coded = coded << 1 | (coder.bit((value >> count & 1) != 0, even) ? 1 : 0);
    }
    return coded;
}

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "audio/old_names/range_coder.hpp"
