#include "app/ui/model/partial_editor.hpp"

namespace acousma {

void PartialEditor::open(const Source& source) {
    if (!source.is_analysable())
        return;
    const Seconds playhead = is_open() ? left_at_ : transport_->position();
    const Region& region = region_at(*source.regions, playhead);
    const RegionRef ref{source.id, region.id};
    const Seconds start = region.asset_time(playhead);
    if (const auto earlier = model_at(region, start))
        return show(ref, earlier);
    analysing_ = jobs_->start("Finding the partials", [this, ref, start, sound = region.asset.clip()](
                                                          const Progress& progress) {
        return [this, ref, model = std::make_shared<const PartialModel>(model_of(*sound, start, progress))] {
            show(ref, model);
        };
    });
}

void PartialEditor::show(RegionRef region, const std::shared_ptr<const PartialModel>& model) {
    left_at_ = is_open() ? left_at_ : transport_->position();
    selection_ = {region, model};
    model_ = model;
    noise_ = clip_in_memory(model->amends_recording ? model->analysis->noise : Buffer(1, 0),
                            model->analysis->rate);
    heard_as_.reset();
    transport_->seek({});
}

void PartialEditor::close() {
    analysing_.cancel();
    if (is_open())
        transport_->seek(left_at_);
    model_.reset();
    selection_ = {};
}

void PartialEditor::select(std::set<Id> tracks, std::optional<TimeRange> times) {
    selection_.tracks = std::move(tracks);
    selection_.times = times;
    heard_as_.reset();
}

void PartialEditor::select_all() {
    std::set<Id> all;
    for (const Track& track : model_->tracks)
        all.insert(track.id);
    select(all);
}

void PartialEditor::delay(Seconds change) {
    apply(delay_partials, change);
    if (std::optional<TimeRange>& times = selection_.times)
        times = {times->start + change, times->end + change};
}

void PartialEditor::extract() {
    const SourceId id = new_id();
    if (has_selection_ && editor_->apply(extract_partials, selection_, id)) {
        editor_->selection.only(id);
        close();
    }
}

void PartialEditor::update() {
    if (!is_open())
        return;
    const std::shared_ptr<const PartialModel> now = model_in(editor_->scene(), selection_);
    if (!now)
        return close();
    if (std::exchange(model_, now) == now && heard_as_ == audition)
        return;
    heard_as_ = audition;
    chosen_ = selected_tracks(*model_, selection_);
    has_selection_ = !chosen_.empty();
    if (!has_selection_)
        chosen_ = model_->tracks;

    std::vector sounds{
        audio_of(*model_->analysis, audition == Audition::noise ? std::vector<Track>() : chosen_)};
    if (audition != Audition::partials)
        sounds.push_back(noise_);
    Scene scene;
    scene.sources = {
        source_playing("", {sum_of(sounds), Recipe{Recipe::Step::partials, {}, std::to_string(new_id())}})};
    heard_ = std::move(scene);
}

} // namespace acousma
