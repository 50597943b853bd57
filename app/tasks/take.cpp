#include "app/tasks/take.hpp"

#include "analysis/notes/transcription.hpp"
#include "analysis/notes/vibrato.hpp"
#include "app/formats/scene_storage.hpp"
#include "audio/core/computed_clip.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/spool.hpp"

#include <fmt/format.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

fs::path unfinished_takes() {
    return takes_folder() / "unfinished";
}

/// Moves a take among the others. Its name was free in both folders.
fs::path filed(const fs::path& unfinished) {
    const fs::path file = takes_folder() / unfinished.filename();
    std::error_code failed;
    fs::rename(unfinished, file, failed);
    return failed ? unfinished : file;
}

} // namespace

fs::path takes_folder() {
    return xdg_folder("XDG_DATA_HOME", ".local/share") / "takes";
}

std::vector<fs::path> rescue_takes() {
    std::error_code ignored;
    std::vector<fs::path> files(fs::directory_iterator(unfinished_takes(), ignored), {});
    std::erase_if(files, GrowingWave::is_growing);
    std::ranges::transform(files, files.begin(), filed);
    return files;
}

Source RecordedTake::source(const Progress& progress) const {
    Notices unheeded;
    Source source = open_source(file, unheeded, progress.part(0, 0.2));
    source.name = "Take" + source.name.substr(source.name.rfind(' '));
    source.mix.transform.pitch = -pitch;
    const Asset recorded = source.regions->front().asset;
    const int rate = recorded.clip()->rate();
    const Frames begin = std::max(start, late);
    const Seconds entry = times.time_of(begin - late, rate);
    if (times == TimeMap()) {
        source.regions = Regions{{recorded, entry, duration_of(begin, rate)}};
        return source;
    }
    const SharedClip sound =
        computed_clip(rate, 1, recorded.clip()->frames() - late,
                      [clip = recorded.clip(), shift = late](Frames from, std::size_t count) {
                          return clip->read(from + shift, count);
                      });
    const Retiming heard = retiming_of(times);
    const Frames first = frames_in(entry, rate);
    const Frames length = frames_in(times.time_of(sound->frames(), rate), rate) - first;
    const Flow flow =
        retimed(sound, rate, first, {}, {heard.input_time, heard.output_time, 1 / heard.mean_stretch},
                {vibrato_of(sound), [] { return 0.0; }});
    Spool spool(rate, 1);
    for (Buffer block(1, 1 << 14); spool.frames() < length;) {
        flow(block);
        spool.append(block, std::min<std::size_t>(block.frames(), length - spool.frames()));
        progress.report(0.2 + 0.8 * static_cast<double>(spool.frames()) / static_cast<double>(length));
    }
    source.regions = Regions{{Asset(spool.clip()), entry}};
    return source;
}

TakeWriter::TakeWriter(const std::string& title, const Scene& scene, const LoopDrill& drill,
                       const CapturedBlock& first, int rate, Seconds latency)
    : rate_(rate), seeks_(first.seeks), round_(first.played.value_or(FeedPlace()).round) {
    const FeedPlace place = first.played.value_or(FeedPlace());
    Scene heard = scene;
    heard.stretch = drill.stretch_in(round_, scene.stretch);
    position_ = heard.time_map().frame_at(scene.time_map().time_of(place.position, rate), rate) - place.wait -
                first.latency - frames_in(latency, rate);

    std::error_code ignored;
    fs::create_directories(unfinished_takes(), ignored);
    const auto name = [&](std::size_t number) {
        return fmt::format("{} take {}.wav", safe_file_name(title), number);
    };
    std::size_t number = 1;
    while (fs::exists(takes_folder() / name(number), ignored) ||
           fs::exists(unfinished_takes() / name(number), ignored))
        ++number;
    take_ = {unfinished_takes() / name(number), std::max<Frames>(position_, 0), 0, heard.time_map(),
             scene.pitch};
    wave_.emplace(take_.file, rate, take_.start);
}

bool TakeWriter::continues_with(const CapturedBlock& block) const noexcept {
    return block.played && block.seeks == seeks_ && block.played->round == round_;
}

void TakeWriter::write(const CapturedBlock& block, Seconds latency) {
    latencies_.push_back(latency);
    const auto window = static_cast<std::size_t>(rate_ / 20);
    std::vector<float> mono(block.samples.frames());
    for (std::size_t c = 0; c < block.samples.channels(); ++c)
        add_scaled(block.samples[c], 1 / static_cast<float>(block.samples.channels()), mono);
    const Frames early = std::clamp<Frames>(-position_, 0, std::ssize(mono)); // before the scene begins
    position_ += std::ssize(mono);
    if (wave_)
        wave_->append(std::span(mono).subspan(early));
    recent_.insert(recent_.end(), mono.begin(), mono.end());
    if (recent_.size() < window * 6 / 5)
        return;
    recent_.erase(recent_.begin(), recent_.end() - static_cast<std::ptrdiff_t>(window));
    pitch_line_.push_back({take_.times.time_of(position_ - static_cast<Frames>(window / 2), rate_),
                           momentary_pitch(recent_, rate_),
                           {}});
}

std::optional<RecordedTake> TakeWriter::finish() {
    wave_.reset();
    if (std::error_code ignored; position_ - take_.start < rate_ / 2) {
        fs::remove(take_.file, ignored);
        return {};
    }
    const Seconds assumed = latencies_.front();
    std::ranges::sort(latencies_);
    take_.late = frames_in(latencies_[latencies_.size() / 2] - assumed, rate_);
    take_.file = filed(take_.file);
    return take_;
}

} // namespace acousma
