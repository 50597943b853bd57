#pragma once

#include "app/engine/voices.hpp"
#include "spatial/render/bed_voice.hpp"
#include "spatial/render/diffused_voice.hpp"
#include "spatial/render/field_voice.hpp"

#include <variant>

namespace acousma {

/// A voice of the right kind for each source of a scene, and their room. It is used as a `VoiceGroup` is.
class SceneVoices {
public:
    SceneVoices(const Scene& scene, const Rig& rig, std::span<const SourceImage> images);

    void keep_in_time() noexcept { group_.keep_in_time(); }
    void set_room(const Scene& scene) noexcept { group_.set_room(scene.room, scene.yaw, scene.tilt); }
    void take_over_room(const SceneVoices& other) noexcept { group_.take_over_room(other.group_); }

    void play(std::size_t source, const Buffer& input, const SourceControl& control, float fade) noexcept;

    /// For an `OutputChain`. It begins with the panner's outputs, and may go on with the loudspeakers' feeds.
    const Buffer& finish() noexcept { return feeds_.after(group_.finish()); }

    float level(std::size_t source) const noexcept { return levels_[source]; }

private:
    struct InGroup {
        std::size_t index;
    };

    VoiceGroup group_;
    SpeakerFeeds feeds_;
    std::vector<std::variant<InGroup, BedVoice, FieldVoice, DiffusedVoice>> voices_;
    std::vector<float> levels_;
};

} // namespace acousma
