#include "app/engine/scene_voices.hpp"

#include "app/scene/channel_operations.hpp"

namespace acousma {

SceneVoices::SceneVoices(const Scene& scene, const Rig& rig, std::span<const SourceImage> images)
    : group_(rig, {}),
      feeds_(rig, std::ranges::any_of(images, [](const SourceImage& image) { return image.points.empty(); })),
      levels_(images.size()) {
    const std::optional<Layout>& layout = rig.playback.layout;
    voices_.reserve(images.size());
    for (std::size_t s = 0, panned = 0; s < images.size(); ++s) {
        const Source& source = scene.sources[s];
        if (source.format && (*source.format)->kind == ChannelFormat::Kind::loudspeakers) {
            voices_.emplace_back(BedVoice(rig, (*source.format)->layout, scene.doppler));
        } else if (source.format) {
            voices_.emplace_back(FieldVoice(rig, (*source.format)->field_channels(source.channels())));
        } else if (layout && images[s].points.empty()) {
            voices_.emplace_back(
                DiffusedVoice(rig, *layout, source.channels(), speakers_fed_by(source, layout)));
        } else {
            group_.add({rig, voice_setup(scene, source), images[s]});
            voices_.emplace_back(InGroup{panned++});
        }
    }
    set_room(scene);
}

void SceneVoices::play(std::size_t source, const Buffer& input, const SourceControl& control,
                       float fade) noexcept {
    auto& voice = voices_[source];
    if (const auto* panned = std::get_if<InGroup>(&voice)) {
        group_.set_width(panned->index, control.width);
        group_.play(panned->index, input, control.voice, fade);
        levels_[source] = group_.level(panned->index);
    } else if (auto* bed = std::get_if<BedVoice>(&voice)) {
        bed->play(input, control.voice, fade, group_.bus(), group_.room_send(), feeds_);
        levels_[source] = bed->level();
    } else if (auto* field = std::get_if<FieldVoice>(&voice)) {
        field->play(input, control.voice, fade, group_.bus(), group_.room_send());
        levels_[source] = field->level();
    } else if (auto* diffused = std::get_if<DiffusedVoice>(&voice)) {
        diffused->play(input, control.voice.gain, control.sends, fade, feeds_);
        levels_[source] = diffused->level();
    }
}

} // namespace acousma
