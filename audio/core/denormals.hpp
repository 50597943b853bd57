#pragma once

#include <cstdint>

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

namespace acousma {

/// While one of these lives, its thread treats denormal numbers as zero. Decaying filters and
/// multiplicative updates produce them, and many processors take a hundred times longer over each.
class FlushDenormals {
public:
    FlushDenormals() noexcept : saved_(control()) { set_control(saved_ | flush_bits); }
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;
    ~FlushDenormals() { set_control(saved_); }

private:
#if defined(__SSE__)
    static constexpr std::uint64_t flush_bits = 0x8040; // MXCSR: flush to zero, denormals are zero
    static std::uint64_t control() noexcept {
        return _mm_getcsr();
    }
    static void set_control(std::uint64_t bits) noexcept {
        _mm_setcsr(static_cast<unsigned>(bits));
    }
#elif defined(__aarch64__)
    static constexpr std::uint64_t flush_bits = 1U << 24; // FPCR.FZ
    static std::uint64_t control() noexcept {
        std::uint64_t bits = 0;
        asm volatile("mrs %0, fpcr" : "=r"(bits));
        return bits;
    }
    static void set_control(std::uint64_t bits) noexcept {
        asm volatile("msr fpcr, %0" : : "r"(bits));
    }
#else
    static constexpr std::uint64_t flush_bits = 0;
    static std::uint64_t control() noexcept {
        return 0;
    }
    static void set_control(std::uint64_t) noexcept {}
#endif

    std::uint64_t saved_;
};

} // namespace acousma
