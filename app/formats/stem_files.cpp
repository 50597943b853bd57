#include "app/formats/stem_files.hpp"

#include "audio/core/samples.hpp"
#include "audio/files/output_set.hpp"
#include "audio/files/spool.hpp"
#include "audio/filters/resampler.hpp"

#include <fmt/format.h>

namespace acousma {

float peak_of(const Clip& clip) {
    constexpr Frames block = 1 << 16;
    float highest = 0;
    for (Frames start = 0; start < clip.frames(); start += block)
        highest = std::max(highest, peak(clip.read(start, block).samples()));
    return highest;
}

SharedClip at_rate(const SharedClip& clip, int rate) {
    if (clip->rate() == rate)
        return clip;
    ResampledReader reader(clip, rate, 0);
    Spool spool(rate, clip->channels());
    Buffer block(clip->channels(), 1 << 15);
    while (const auto count =
               std::min<std::size_t>(frames_at(*clip, rate) - spool.frames(), block.frames())) {
        reader.read(block, 0, count);
        spool.append(block, count);
    }
    return spool.clip();
}

std::string safe_file_name(std::string name) {
    constexpr std::size_t longest = 100;
    if (name.size() > longest) {
        std::size_t end = longest;
        while ((name[end] & 0xC0) == 0x80 && end > 0) // not in the middle of a UTF-8 character
            --end;
        name.resize(end);
    }
    for (char& c : name)
        if (static_cast<unsigned char>(c) < ' ' ||
            std::string_view(R"(/\:*?"<>|$`)").find(c) != std::string_view::npos)
            c = '_';
    name.erase(0, name.find_first_not_of(".- "));
    return name.empty() ? "Source" : name;
}

std::filesystem::path StemFiles::add(const std::string& name, SharedClip clip, const Tags& tags) {
    if (!pending_folder_)
        pending_folder_.emplace(folder_);
    const bool suits_flac =
        storage_ == StemStorage::compact && clip->channels() <= 2 && peak_of(*clip) < 0.9999F;
    const char* ending = suits_flac ? ".flac" : ".wav";
    std::filesystem::path file = folder_ / (safe_file_name(name) + ending);
    for (int copy = 2; std::filesystem::exists(file) || std::ranges::find(files_, file) != files_.end();
         ++copy)
        file = folder_ / fmt::format("{} ({}){}", safe_file_name(name), copy, ending);
    writers_.emplace_back(file, SoundFormat{clip->rate(), clip->channels(), clip->frames()}, tags);
    clips_.push_back(std::move(clip));
    return files_.emplace_back(file);
}

void StemFiles::write(const Progress& progress) {
    // All advance together, because entities that are separated on demand share their work.
    constexpr Frames block = 1 << 16;
    Frames longest = 0;
    for (const SharedClip& clip : clips_)
        longest = std::max(longest, clip->frames());
    for (Frames start = 0; start < longest; start += block) {
        auto writer = writers_.begin();
        for (const SharedClip& clip : clips_)
            (writer++)->write(clip->read(start, std::clamp<Frames>(clip->frames() - start, 0, block)));
        progress.report(static_cast<double>(start) / static_cast<double>(longest));
    }
    for (TaggedWriter& writer : writers_)
        writer.close();
}

void StemFiles::commit() {
    OutputSet outputs;
    for (TaggedWriter& writer : writers_)
        writer.commit();
    outputs.commit();
}

} // namespace acousma
