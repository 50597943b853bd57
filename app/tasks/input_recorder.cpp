#include "app/tasks/input_recorder.hpp"

#include "audio/core/samples.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

Regions without_range(const Regions& regions, TimeRange cut) {
    Regions kept;
    for (const Region& region : regions) {
        if (Region before = region; region.start + shortest_region < cut.start) {
            if (region.end() > cut.start)
                before.length = cut.start - region.start;
            kept.push_back(before);
        }
        if (Region after = region; region.end() - shortest_region > cut.end) {
            if (region.start < cut.end)
                after = {region.asset,    cut.end,    region.asset_time(cut.end), region.end() - cut.end, {},
                         region.fade_out, region.loop};
            kept.push_back(after);
        }
    }
    return kept;
}

std::filesystem::path unused_input_file(const std::filesystem::path& folder, std::size_t input) {
    std::error_code ignored;
    create_directories(folder, ignored);
    for (std::size_t take = 1;; ++take)
        if (auto file = folder / fmt::format("Input {} take {}.wav", input, take); !exists(file, ignored))
            return file;
}

} // namespace

std::vector<RecordedInput> opened_inputs(std::vector<RecordedInput> recorded, const Progress& progress) {
    const auto count = static_cast<double>(recorded.size());
    for (double done = 0; RecordedInput & one : recorded) {
        one.regions = *one.take.source(progress.part(done / count, (done + 1) / count)).regions;
        ++done;
    }
    return recorded;
}

void add_recorded_inputs(Scene& scene, const std::vector<RecordedInput>& opened) {
    for (const RecordedInput& one : opened)
        for (Source& source : scene.sources)
            if (source.input == one.input) {
                Regions regions = without_range(*source.regions, range_of(one.regions));
                regions.insert(regions.end(), one.regions.begin(), one.regions.end());
                source.regions = std::move(regions);
            }
}

InputRecorder::InputRecorder(std::shared_ptr<Player> player, std::filesystem::path folder)
    : player_(std::move(player)), folder_(std::move(folder)), tracks_(player_->inputs()) {
    while (player_->captured().size() > 0) // left from an earlier recording
        player_->captured().pop();
    player_->capture(true);
}

void InputRecorder::update(const Scene& scene) {
    Ring<CapturedBlock>& captured = player_->captured();
    for (std::size_t left = captured.size(); left > 0; --left, captured.pop()) {
        const CapturedBlock& block = *captured.front();
        if (!block.played || block.played->wait > 0)
            continue;
        const Frames position = block.played->position;
        if (const std::pair pass{block.seeks, block.played->round}; pass != pass_ || position < end_) {
            end_pass();
            pass_ = pass;
            times_ = scene.time_map();
            start_ = written_ = end_ = position;
        }
        lost_ += position - end_;
        for (std::size_t c = 0; c < tracks_.size(); ++c) {
            std::vector<float>& waiting = tracks_[c].waiting;
            waiting.resize(position - written_);
            waiting.insert(waiting.end(), block.samples[c].begin(), block.samples[c].end());
        }
        end_ = position + static_cast<Frames>(block.samples.frames());
    }
    if (end_ - written_ > player_->rate() / 5)
        write_waiting();
}

void InputRecorder::write_waiting() {
    for (std::size_t c = 0; c < tracks_.size(); ++c) {
        Track& track = tracks_[c];
        if (!track.wave && peak(track.waiting) > 0)
            track.wave =
                std::make_unique<GrowingWave>(unused_input_file(folder_, c + 1), player_->rate(), written_);
        if (const std::vector<float> samples = std::exchange(track.waiting, {}); track.wave)
            track.wave->append(samples);
    }
    written_ = end_;
}

void InputRecorder::end_pass() {
    write_waiting();
    for (std::size_t c = 0; c < tracks_.size(); ++c)
        if (const std::unique_ptr<GrowingWave> wave = std::move(tracks_[c].wave))
            recorded_.push_back({c + 1, {wave->file(), start_, 0, times_}});
    pass_.reset();
}

std::vector<RecordedInput> InputRecorder::finish() {
    end_pass();
    return std::exchange(recorded_, {});
}

} // namespace acousma
