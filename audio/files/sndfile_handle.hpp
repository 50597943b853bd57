#pragma once

#include "audio/files/speaker_role.hpp"

#include <sndfile.h>

#include <array>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

namespace acousma {

struct CloseSndfile {
    void operator()(SNDFILE* file) const { sf_close(file); }
};
using SndfileHandle = std::unique_ptr<SNDFILE, CloseSndfile>;

/// Opening writes to libsndfile's globals, the reason for a failure among them, so only one thread does it at
/// a time.
inline std::mutex& sndfile_opening() {
    static std::mutex mutex;
    return mutex;
}

/// Null on failure, with the reason in `why`.
inline SndfileHandle open_sndfile(const std::filesystem::path& file, int mode, SF_INFO& info,
                                  std::string* why = nullptr) {
    const std::scoped_lock lock(sndfile_opening());
    SndfileHandle handle(sf_open(std::filesystem::absolute(file).c_str(), mode, &info));
    if (!handle && why != nullptr)
        *why = sf_strerror(nullptr);
    return handle;
}

/// libsndfile's name for each tag that is read and written, and its text in a format.
template <class Format>
auto sndfile_tags(Format& format) {
    return std::array{std::pair{SF_STR_COMMENT, &format.comment}, std::pair{SF_STR_TITLE, &format.title},
                      std::pair{SF_STR_ARTIST, &format.artist}};
}

/// libsndfile's name for each role. Its WAVE code knows LEFT, not FRONT_LEFT.
inline constexpr std::array<std::pair<SpeakerRole, int>, 13> sndfile_roles{{
    {SpeakerRole::left, SF_CHANNEL_MAP_LEFT},
    {SpeakerRole::right, SF_CHANNEL_MAP_RIGHT},
    {SpeakerRole::centre, SF_CHANNEL_MAP_CENTER},
    {SpeakerRole::low_frequency, SF_CHANNEL_MAP_LFE},
    {SpeakerRole::back_left, SF_CHANNEL_MAP_REAR_LEFT},
    {SpeakerRole::back_right, SF_CHANNEL_MAP_REAR_RIGHT},
    {SpeakerRole::back_centre, SF_CHANNEL_MAP_REAR_CENTER},
    {SpeakerRole::side_left, SF_CHANNEL_MAP_SIDE_LEFT},
    {SpeakerRole::side_right, SF_CHANNEL_MAP_SIDE_RIGHT},
    {SpeakerRole::top_front_left, SF_CHANNEL_MAP_TOP_FRONT_LEFT},
    {SpeakerRole::top_front_right, SF_CHANNEL_MAP_TOP_FRONT_RIGHT},
    {SpeakerRole::top_back_left, SF_CHANNEL_MAP_TOP_REAR_LEFT},
    {SpeakerRole::top_back_right, SF_CHANNEL_MAP_TOP_REAR_RIGHT},
}};

} // namespace acousma
