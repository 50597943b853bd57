#pragma once

#include "audio/files/speaker_role.hpp"
#include "audio/filters/bell.hpp"
#include "spatial/geometry/direction.hpp"
#include "spatial/head/ear_response.hpp"

#include <optional>
#include <string>
#include <vector>

namespace acousma {

inline constexpr std::size_t most_speakers = 256;
inline constexpr std::size_t highest_channel = 256;
inline constexpr Seconds longest_speaker_delay{1};
inline constexpr std::size_t most_bells = 32; ///< in one loudspeaker's equaliser

struct Speaker {
    std::size_t channel = 1; ///< of the output, from 1
    Position position{};
    Decibels gain{};       ///< the correction to apply
    Seconds delay{};       ///< likewise
    bool inverted = false; ///< likewise: it is wired the wrong way round
    bool subwoofer = false;
    SpeakerRole role = SpeakerRole::unnamed;
    std::string notes{}; ///< whatever else its file said, kept for saving
    bool mute = false;
    bool solo = false;
    bool direct_out = false;           ///< nothing is panned to it, so it is silent unless it is a subwoofer
    std::vector<Bell> equaliser{};     ///< a correction, like the gain
    std::optional<EarResponse> ears{}; ///< what one listener got from it, if that was measured

    friend bool operator==(const Speaker&, const Speaker&) = default;

    float signed_gain() const { return inverted ? -amplitude(gain) : amplitude(gain); }
};

struct Layout {
    std::string name;
    std::vector<Speaker> speakers;

    /// Below this the subwoofers take over from the other loudspeakers. At 0 they stay silent, which
    /// suits the LFE channel of a surround file: its player does the bass management.
    double crossover_hz = 80;

    std::string notes{}; ///< as for a loudspeaker

    bool equalise = true; ///< off, the equalisers are kept but not heard
    bool own_ears = true; ///< off, the responses at the ears are kept but not used

    friend bool operator==(const Layout&, const Layout&) = default;

    bool audible(const Speaker& speaker) const;

    /// The highest channel used.
    std::size_t channels() const;

    /// All loudspeakers, without what `equalise` and `own_ears` switch off.
    std::vector<Speaker> as_played() const;

    /// Those of them that sources are panned among: all but the subwoofers and the direct outs.
    std::vector<Speaker> mains() const;

    /// How long the measured room rings on in a preview; 0 if the preview has none.
    Seconds preview_tail() const;

    /// One role for each channel, or none unless every channel has one, in WAVE's order.
    std::vector<SpeakerRole> channel_roles() const;

    /// Why this layout cannot be played, or nothing if it can.
    std::optional<std::string> fault() const;
};

/// Whether there are some, and all have `ears`.
bool measured_at_ears(std::span<const Speaker> speakers);

/// stereo, quad, 5.1, 7.1, 7.1.4, ring8 and ring16.
const std::vector<Layout>& preset_layouts();

/// One of those, or any of these with at most `most_speakers`:
/// - "ring:N": channel 1 is ahead, and the rest follow to the left.
/// - "pairs:N": an even ring in pairs of left and right, from the front to the back.
/// - "dome:N,N,...": rings from the ears up. A last ring of one is overhead.
std::optional<Layout> preset_layout(std::string_view name);

} // namespace acousma
