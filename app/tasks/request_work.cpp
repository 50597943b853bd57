#include "app/tasks/request_work.hpp"

#include "analysis/repair/repair.hpp"
#include "app/scene/ambience.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/karaoke.hpp"
#include "app/scene/replacing_stems.hpp"
#include "app/scene/separation_operations.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

RequestWork at_once(RequestOutcome outcome) {
    return {"", [outcome = std::move(outcome)](const Progress&) { return outcome; }};
}

RequestOutcome split_of(const Source& source, SplitInto into, const SongBackEnds& back_ends) {
    const Source whole = consolidated(source);
    const Draft draft = into == SplitInto::parts ? draft_of_parts(whole, back_ends) : draft_of_voices(whole);
    return {[whole, pieces = draft.entities](Scene& scene) { split_source(scene, whole, pieces); }, draft};
}

RequestWork work_of(const Request::SeparateAgain& request, const RequestContext& context) {
    const Scene rest = without_song_parts(context.scene);
    const bool has_parts = rest.sources.size() < context.scene.sources.size();
    const std::optional<Asset> left_by_parts = has_parts ? recording_of(rest) : std::nullopt;
    if (context.analysis == nullptr || (has_parts && !left_by_parts))
        return at_once({.notice = "The parts leave nothing to find directions in"});

    return {"Locating", [options = request.options, left_by_parts, before = context.scene,
                         analysis = *context.analysis](const Progress& progress) {
                const Analysis found = left_by_parts ? analysis : analysis.as(options);
                const Draft draft = left_by_parts ? draft_of_rest(analyse(*left_by_parts, options, progress))
                                                  : draft_of_directions(found);
                const auto change = [entities = draft.entities](Scene& scene) {
                    replace_entities(scene, entities);
                };
                Scene trial = before;
                change(trial);
                check_limits(trial);
                return RequestOutcome{change, draft, left_by_parts ? std::nullopt : std::optional(found)};
            }};
}

/// A recording that is still as it was opened is taken for a song instead. Otherwise its middle is split.
RequestWork work_of(const Request::MuteLead& /*request*/, const RequestContext& context) {
    RequestOutcome outcome;
    if (!has_lead(context.scene) && context.untouched && context.analysis != nullptr) {
        const Draft song = draft_of_song(*context.analysis, context.back_ends);
        outcome = {[entities = song.entities](Scene& scene) { scene.sources = entities; }, song,
                   *context.analysis};
    } else if (!has_lead(context.scene) && can_split(context.scene)) {
        const Source& middle = *std::ranges::min_element(context.scene.sources, {}, [](const Source& source) {
            return std::tuple(!source.is_analysable(), source.part != SongPart::rest,
                              source.mix.role != Role::source, abs(source.home().azimuth));
        });
        outcome = split_of(middle, SplitInto::parts, context.back_ends);
    }
    outcome.change = [split = outcome.change](Scene& scene) {
        split(scene);
        mute_lead(scene, true);
    };
    return at_once(outcome);
}

RequestWork work_of(const Request::ExtractAmbience& /*request*/, const RequestContext& context) {
    if (!context.scene.has_room_for(1))
        return at_once({.notice = "The scene has no room for another source"});
    std::vector<Asset> known; // switching it on again need not repeat the work
    context.document.ever([&](const Scene& scene) {
        for (const Asset& asset : assets_of(scene))
            std::ranges::copy_if(asset.terms(), std::back_inserter(known),
                                 [&](const Asset& term) { return std::ranges::count(known, term) == 0; });
        return false;
    });
    return {"Taking the room off", [before = context.scene, known](const Progress& progress) {
                return RequestOutcome{[ambience = extract_ambience(before, known, progress)](Scene& scene) {
                    use_ambience(scene, ambience);
                }};
            }};
}

RequestWork work_of(const Request::Split& request, const RequestContext& context) {
    const Source* source = context.scene.find(request.source);
    if (source == nullptr || !source->is_analysable() || !can_split(context.scene))
        return at_once({.notice = "That source can no longer be split"});
    return at_once(split_of(*source, request.into, context.back_ends));
}

RequestWork work_of(const Request::Repair& request, const RequestContext& context) {
    struct Damage {
        SourceId source;
        Asset asset;
        Gap gap;
    };
    constexpr Seconds slack{0.001};
    std::vector<Damage> damages;
    for (const Source& source : context.scene.sources) {
        if (!source.is_analysable())
            continue;
        const Region& region = region_at(*source.regions, request.gap.start);
        const Seconds first = region.asset_time(request.gap.start);
        const Seconds end = first + request.gap.length();
        const Clip& sound = *region.asset.clip();
        if (request.source.value_or(source.id) == source.id && request.gap.start >= region.start &&
            request.gap.end <= region.end() + slack && end <= sound.duration() + slack)
            damages.push_back(
                {source.id,
                 region.asset,
                 {frames_in(first, sound.rate()), std::min(frames_in(end, sound.rate()), sound.frames())}});
    }
    if (damages.empty())
        return at_once(
            {.notice = "Nothing was repaired: the marked stretch must lie within one mono or stereo region"});

    return {"Repairing", [damages](const Progress& progress) {
                std::vector<Asset> mended;
                for (const auto& [source, asset, gap] : damages) {
                    progress.report(static_cast<double>(mended.size()) / static_cast<double>(damages.size()));
                    mended.emplace_back(
                        repaired(asset.clip(), gap),
                        Recipe{Recipe::Step::repair, {asset}, fmt::format("{} to {}", gap.start, gap.end)});
                }
                return RequestOutcome{[damages, mended](Scene& scene) {
                    for (std::size_t k = 0; k < damages.size(); ++k)
                        scene.find(damages[k].source)->replace(damages[k].asset, mended[k]);
                }};
            }};
}

RequestWork work_of(const Request::Resynthesise& request, const RequestContext& context) {
    const Source* source = context.scene.find(request.source);
    if (source == nullptr)
        return at_once({});
    return {"Resynthesising", [how = request.how, whole = consolidated(*source)](const Progress& progress) {
                const Asset& old = *whole.sole_asset();
                Source made = whole;
                made.play({resynthesised(*old.clip(), how, progress),
                           Recipe{Recipe::Step::resynthesis,
                                  {old},
                                  fmt::format("{} {} {}", static_cast<int>(how.model), how.semitones,
                                              how.formants)}});
                return RequestOutcome{[made, how](Scene& scene) {
                    Source& now = *scene.find(made.id);
                    now.regions = made.regions;
                    now.mix.transform.pitch = std::clamp(now.mix.transform.pitch - how.semitones,
                                                         -furthest_transposition, furthest_transposition);
                }};
            }};
}

} // namespace

RequestWork work_for(const Request& request, const RequestContext& context) {
    return std::visit([&](const auto& what) { return work_of(what, context); }, request.what);
}

} // namespace acousma
