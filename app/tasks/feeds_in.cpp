#include "app/tasks/feeds_in.hpp"

#include "app/tasks/stems_in.hpp"
#include "audio/core/computed_clip.hpp"

#include <cstring>
#include <set>
#include <sstream>

namespace acousma {
namespace fs = std::filesystem;
namespace {

std::vector<std::string> words_in_name(const fs::path& file) {
    std::string name = file.stem().string();
    std::ranges::transform(name, name.begin(),
                           [](unsigned char c) { return std::isalpha(c) != 0 ? std::tolower(c) : ' '; });
    std::istringstream spoken(name);
    return {std::istream_iterator<std::string>(spoken), {}};
}

/// By the last words of its name, as Pro Tools, FFmpeg and our own split files have them.
SpeakerRole role_in_name(const fs::path& file) {
    using enum SpeakerRole;
    static const std::vector<std::pair<SpeakerRole, std::vector<std::string>>> vocabulary{
        {left, {"l", "fl", "left"}},
        {right, {"r", "fr", "right"}},
        {centre, {"c", "fc", "centre", "center"}},
        {low_frequency, {"lfe", "lf", "sub", "subwoofer"}},
        {back_left, {"lrs", "lsr", "lb", "bl", "back left", "rear left"}},
        {back_right, {"rrs", "rsr", "rb", "br", "back right", "rear right"}},
        {back_centre, {"cs", "bc", "back centre"}},
        {side_left, {"ls", "lss", "sl", "side left", "left surround", "surround left"}},
        {side_right, {"rs", "rss", "sr", "side right", "right surround", "surround right"}},
        {top_front_left, {"ltf", "tfl", "top front left"}},
        {top_front_right, {"rtf", "tfr", "top front right"}},
        {top_back_left, {"ltr", "ltb", "tbl", "top back left"}},
        {top_back_right, {"rtr", "rtb", "tbr", "top back right"}}};
    SpeakerRole found = unnamed;
    std::string ending;
    for (std::vector<std::string> words = words_in_name(file); !words.empty(); words.pop_back()) {
        ending.insert(0, ending.empty() ? words.back() : words.back() + " ");
        for (const auto& [role, names] : vocabulary)
            if (std::ranges::count(names, ending) > 0)
                found = role;
    }
    return found;
}

/// Puts them in the order of their channels, and tells what those are. Nothing if their names do not say.
std::optional<ChannelLayout> order_by_names(std::vector<fs::path>& files) {
    std::ranges::sort(
        files, [](const fs::path& a, const fs::path& b) { return strverscmp(a.c_str(), b.c_str()) < 0; });
    std::map<SpeakerRole, fs::path> by_role;
    std::set<std::vector<std::string>> wordings;
    for (const fs::path& file : files) {
        by_role[role_in_name(file)] = file;
        wordings.insert(words_in_name(file));
    }
    if (by_role.size() == files.size() && !by_role.contains(SpeakerRole::unnamed)) {
        ChannelLayout layout{ChannelLayout::Kind::loudspeakers};
        files.clear();
        for (const auto& [role, file] : by_role) {
            layout.roles.push_back(role);
            files.push_back(file);
        }
        return layout;
    }
    if (wordings.size() > 1 || names_a_part(files.front().stem().string()))
        return std::nullopt;
    const bool is_field = std::ranges::count(*wordings.begin(), "acn") > 0;
    return ChannelLayout{is_field ? ChannelLayout::Kind::ambix : ChannelLayout::Kind::unassigned};
}

Asset joined_feeds(const std::vector<Asset>& feeds) {
    Frames frames = 0;
    for (const Asset& feed : feeds)
        frames = std::max(frames, feed.clip()->frames());
    const auto read = [feeds](Frames start, std::size_t count) {
        Buffer block(feeds.size(), count);
        for (std::size_t c = 0; c < feeds.size(); ++c)
            std::ranges::copy(feeds[c].clip()->read(start, count)[0], block[c].begin());
        return block;
    };
    return {computed_clip(feeds.front().clip()->rate(), feeds.size(), frames, read),
            Recipe{Recipe::Step::feeds, feeds}};
}

} // namespace

std::optional<Source> feeds_in_folder(const fs::path& folder, bool are_feeds, Notices& notices,
                                      const Progress& progress) {
    std::vector<fs::path> files = sound_files_in(folder);
    if (files.size() < 3 || files.size() > most_speakers)
        return std::nullopt;
    const std::optional<ChannelLayout> named = order_by_names(files);
    if (!named && !are_feeds)
        return std::nullopt;
    std::vector<Asset> feeds;
    const auto count = static_cast<double>(files.size());
    for (const fs::path& file : files) {
        const auto done = static_cast<double>(feeds.size());
        try {
            feeds.push_back(open_asset(file, notices, progress.part(done / count, (done + 1) / count)));
        } catch (const Error&) {
            if (are_feeds)
                throw;
            return std::nullopt; // as stems, the others can still play
        }
        const Clip& sound = *feeds.back().clip();
        const bool is_like_first = sound.channels() == 1 && sound.rate() == feeds.front().clip()->rate();
        if (!is_like_first && are_feeds)
            throw Error(file, "the feeds of loudspeakers must be mono, and of one rate");
        if (!is_like_first || (!are_feeds && abs(sound.duration() - feeds.front().duration()) > Seconds{0.1}))
            return std::nullopt;
    }
    Source source = source_playing(fs::weakly_canonical(folder).filename().string(), joined_feeds(feeds));
    source.format = likeliest_format(named.value_or(ChannelLayout()), feeds.size());
    return source;
}

} // namespace acousma
