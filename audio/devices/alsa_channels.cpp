#include "audio/devices/alsa_channels.hpp"

#include "audio/core/shared_library.hpp"

#include <alsa/asoundlib.h>

#include <algorithm>
#include <map>
#include <memory>

namespace acousma {
namespace {

struct Alsa {
    SharedLibrary library{"libasound.so.2"};

    ACOUSMA_IMPORT(library, snd_pcm_close);
    ACOUSMA_IMPORT(library, snd_pcm_free_chmaps);
    ACOUSMA_IMPORT(library, snd_pcm_open);
    ACOUSMA_IMPORT(library, snd_pcm_query_chmaps);
};

SpeakerRole role_of_alsa(unsigned position) {
    using enum SpeakerRole;
    static const std::map<unsigned, SpeakerRole> roles{{SND_CHMAP_FL, left},
                                                       {SND_CHMAP_FR, right},
                                                       {SND_CHMAP_FC, centre},
                                                       {SND_CHMAP_LFE, low_frequency},
                                                       {SND_CHMAP_RL, back_left},
                                                       {SND_CHMAP_RR, back_right},
                                                       {SND_CHMAP_RC, back_centre},
                                                       {SND_CHMAP_SL, side_left},
                                                       {SND_CHMAP_SR, side_right},
                                                       {SND_CHMAP_TFL, top_front_left},
                                                       {SND_CHMAP_TFR, top_front_right},
                                                       {SND_CHMAP_TRL, top_back_left},
                                                       {SND_CHMAP_TRR, top_back_right}};
    const auto found = roles.find(position & SND_CHMAP_POSITION_MASK);
    return found == roles.end() ? unnamed : found->second;
}

/// The longest fixed channel map of a PCM. Variable maps, as HDMI has, only say what it could be set to.
std::vector<SpeakerRole> drivers_roles(const std::string& name) {
    static const Alsa alsa;
    snd_pcm_t* opened = nullptr;
    if (alsa.snd_pcm_open(&opened, name.c_str(), SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK) < 0)
        return {};
    const std::unique_ptr<snd_pcm_t, decltype(alsa.snd_pcm_close)> pcm(opened, alsa.snd_pcm_close);
    const std::unique_ptr<snd_pcm_chmap_query_t*, decltype(alsa.snd_pcm_free_chmaps)> maps(
        alsa.snd_pcm_query_chmaps(pcm.get()), alsa.snd_pcm_free_chmaps);
    std::vector<SpeakerRole> roles;
    for (snd_pcm_chmap_query_t** query = maps.get(); query != nullptr && *query != nullptr; ++query)
        if (const snd_pcm_chmap_t& map = (*query)->map;
            (*query)->type == SND_CHMAP_TYPE_FIXED && map.channels > roles.size()) {
            roles.resize(map.channels);
            std::ranges::transform(std::span(map.pos, map.channels), roles.begin(), role_of_alsa);
        }
    return roles;
}

} // namespace

void describe_alsa_outputs(Device& device) {
    // PortAudio calls a card "Its name (hw:0,0)", and a plug-in by its own name.
    const std::size_t card = device.name.rfind("(hw:");
    const bool plug_in = card == std::string::npos;
    device.roles =
        drivers_roles(plug_in ? device.name : device.name.substr(card + 1, device.name.size() - card - 2));
    using enum SpeakerRole;
    if (device.roles.empty())
        device.roles = {left, right, back_left, back_right, centre, low_frequency, side_left, side_right};
    else if (plug_in)
        device.outputs = std::min(device.outputs, std::max<std::size_t>(device.roles.size(), 2));
    device.roles.resize(std::min(device.roles.size(), device.outputs));
}

} // namespace acousma
