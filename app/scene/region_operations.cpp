#include "app/scene/region_operations.hpp"

namespace acousma {
namespace {

/// Long enough to hide a click, and too short to hear as a fade.
constexpr Seconds declick{0.005};

void edit_region(Scene& scene, RegionRef ref, const std::function<void(Region&)>& change) {
    if (find_region(scene, ref) != nullptr)
        scene.find(ref.source)->regions.edit([&](Regions& regions) {
            change(*std::ranges::find(regions, ref.region, &Region::id));
        });
}

bool is_among(RegionRefs refs, const Source& source, const Region& region) {
    return std::ranges::count(refs, RegionRef{source.id, region.id}) > 0;
}

/// After its length has changed.
void fit_fades(Region& region) {
    region.fade_in = std::min(region.fade_in, region.duration());
    region.fade_out = std::min(region.fade_out, region.duration() - region.fade_in);
}

/// A fade that the user has not lengthened is there only while its edge cuts into the sound.
void declick_edge(Seconds& fade, bool cuts) {
    if (fade <= declick)
        fade = cuts ? declick : Seconds();
}

/// A whole number of the asset's frames, so that regions cut from it join without a seam.
Seconds in_whole_frames(Seconds length, const Region& region) {
    const int rate = region.asset.clip()->rate();
    return duration_of(frames_in(length, rate), rate);
}

void drop_beginning(Region& region, Seconds dropped) {
    region.start = region.start + dropped;
    region.offset = region.offset + dropped;
    if (region.length)
        region.length = *region.length - dropped;
}

TimeRange range_of(const Clipboard& clipboard) {
    Regions all;
    for (const Source& source : clipboard)
        all.insert(all.end(), source.regions->begin(), source.regions->end());
    return range_of(all);
}

/// An entity keeps to its one stem, which better ones can then replace. An input and a multichannel source
/// keep their channels.
bool accepts(const Source& target, const Source& copied) {
    const Asset* stem = target.sole_asset();
    if ((target.input || target.format || copied.format) && target.channels() != copied.channels())
        return false;
    return !target.live_slot && (!target.is_entity() || stem == nullptr ||
                                 (copied.sole_asset() != nullptr && *stem == *copied.sole_asset()));
}

} // namespace

const Region* find_region(const Scene& scene, RegionRef ref) {
    const Source* source = scene.find(ref.source);
    if (source == nullptr)
        return nullptr;
    const auto found = std::ranges::find(*source->regions, ref.region, &Region::id);
    return found == source->regions->end() ? nullptr : &*found;
}

void move_regions(Scene& scene, RegionRefs refs, Seconds change) {
    change = std::max(change, -range_of(copy_regions(scene, refs)).start);
    for (Source& source : scene.sources) {
        const auto moves = [&](const Region& region) { return is_among(refs, source, region); };
        if (std::ranges::none_of(*source.regions, moves))
            continue;
        if (std::ranges::all_of(*source.regions, moves))
            source.delay_automation(change);
        source.regions.edit([&](Regions& regions) {
            for (Region& region : regions)
                region.start = region.start + (moves(region) ? change : Seconds());
        });
    }
}

void trim_start(Scene& scene, RegionRef ref, Seconds to) {
    edit_region(scene, ref, [&](Region& region) {
        const Seconds dropped =
            in_whole_frames(std::min(to, region.end() - shortest_region) - region.start, region);
        drop_beginning(region, std::max({dropped, -region.offset, -region.start}));
        declick_edge(region.fade_in, region.offset > Seconds{0});
        fit_fades(region);
    });
}

void trim_end(Scene& scene, RegionRef ref, Seconds to) {
    edit_region(scene, ref, [&](Region& region) {
        region.length = in_whole_frames(std::max(to - region.start, shortest_region), region);
        if (!region.loop && region.offset + *region.length >= region.asset.duration())
            region.length.reset();
        declick_edge(region.fade_out, region.length.has_value());
        fit_fades(region);
    });
}

void set_fade_in(Scene& scene, RegionRef ref, Seconds length) {
    edit_region(scene, ref, [&](Region& region) {
        region.fade_in = std::max(std::min(length, region.duration() - region.fade_out), Seconds{0});
    });
}

void set_fade_out(Scene& scene, RegionRef ref, Seconds length) {
    edit_region(scene, ref, [&](Region& region) {
        region.fade_out = std::max(std::min(length, region.duration() - region.fade_in), Seconds{0});
    });
}

void set_looped(Scene& scene, RegionRef ref, bool looped) {
    edit_region(scene, ref, [&](Region& region) {
        if (looped && !region.loop && region.duration() >= shortest_region) {
            region.loop = {region.offset, region.offset + region.duration()};
            region.length = region.duration() * 2;
        } else if (!looped && region.loop) {
            region.offset = region.asset_time(region.start);
            region.length = std::min(region.duration(), region.loop->end - region.offset);
            region.loop.reset();
            fit_fades(region);
        }
    });
}

void split_regions(Scene& scene, RegionRefs refs, Seconds time) {
    for (const RegionRef ref : refs) {
        const Region* whole = find_region(scene, ref);
        if (whole == nullptr || time < whole->start + shortest_region ||
            time > whole->end() - shortest_region)
            continue;
        Region first = *whole;
        Region second = *whole;
        first.length = in_whole_frames(time - first.start, first);
        first.fade_out = {};
        second.id = new_id();
        second.fade_in = {};
        drop_beginning(second, *first.length);
        fit_fades(first);
        fit_fades(second);
        scene.find(ref.source)->regions.edit([&](Regions& regions) {
            const auto place = std::ranges::find(regions, ref.region, &Region::id);
            *place = first;
            regions.insert(place + 1, second);
        });
    }
}

void remove_regions(Scene& scene, RegionRefs refs) {
    for (const RegionRef ref : refs)
        if (Source* source = scene.find(ref.source))
            source->regions.edit([&](Regions& regions) {
                std::erase_if(regions, [&](const Region& region) { return region.id == ref.region; });
            });
    scene.remove_empty_sources();
}

Clipboard copy_regions(const Scene& scene, RegionRefs refs) {
    Clipboard clipboard;
    for (const Source& source : scene.sources) {
        Regions copied;
        std::ranges::copy_if(*source.regions, std::back_inserter(copied),
                             [&](const Region& region) { return is_among(refs, source, region); });
        if (!copied.empty())
            clipboard.emplace_back(source).regions = std::move(copied);
    }
    return clipboard;
}

void paste_regions(Scene& scene, const Clipboard& clipboard, Seconds time, SourceId target,
                   std::vector<RegionRef>& pasted) {
    const Seconds change = time - range_of(clipboard).start;
    pasted.clear();
    for (Source copied : clipboard) {
        Source* into = scene.find(target);
        if (clipboard.size() > 1 || into == nullptr || !accepts(*into, copied))
            into = scene.find(copied.id);
        if (into == nullptr) {
            into = &scene.sources.emplace_back(copied);
            into->regions = {};
            into->delay_automation(change);
        } else if (!accepts(*into, copied)) {
            if (into->sole_asset() == nullptr)
                continue;
            copied.play(*into->sole_asset()); // its stem has been replaced since the copy was made
        }
        into->regions.edit([&](Regions& regions) {
            for (Region region : *copied.regions) {
                region.id = new_id();
                region.start = std::max(region.start + change, Seconds{0});
                regions.push_back(region);
                pasted.push_back({into->id, region.id});
            }
        });
    }
}

void duplicate_regions(Scene& scene, RegionRefs refs, std::vector<RegionRef>& pasted) {
    const Clipboard clipboard = copy_regions(scene, refs);
    paste_regions(scene, clipboard, range_of(clipboard).end, 0, pasted);
}

} // namespace acousma
