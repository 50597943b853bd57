#pragma once

/// Marks a function whose plain loops should also be compiled for AVX2, with the choice made at
/// start-up. There is no fused multiply-add, so results are the same either way.
/// ThreadSanitizer cannot run that early.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define ACOUSMA_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define ACOUSMA_VECTORISED
#endif
