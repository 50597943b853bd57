#pragma once

#include "analysis/songs/back_end.hpp"
#include "demucs/network.hpp"

namespace acousma::demucs {

/// One network of a model, and how much it counts in each of its sources.
struct Member {
    std::shared_ptr<const Network> network;
    std::vector<float> weights;
};

/// Separates as its makers' program does with `--shifts 0`. Vocals are the lead and drums the percussion, and
/// the rest is whatever the parts leave of the recording. Throws `Error` unless the networks are alike in
/// sources, rate and segment, and each source has some weight.
SharedBackEnd back_end_of(std::vector<Member> members, std::string fingerprint);

} // namespace acousma::demucs
