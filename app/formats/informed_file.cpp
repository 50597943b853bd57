#include "app/formats/informed_file.hpp"

#include "analysis/informed/side_file.hpp"
#include "app/formats/stem_files.hpp"
#include "app/scene/entities.hpp"
#include "audio/core/error.hpp"
#include "audio/files/output_set.hpp"
#include "audio/files/sound_writer.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// Converters keep a comment, so it can tell that a mark has been lost. Nothing else depends on it.
constexpr const char* informed_comment = "Acousma informed mix";

} // namespace

MixReport write_informed_mix(std::vector<NamedStem> stems, const InformedFiles& files, const Tags& tags,
                             const Progress& progress) {
    const int rate =
        std::ranges::max(stems, {}, [](const NamedStem& stem) { return stem.clip->rate(); }).clip->rate();
    Frames length = 0;
    for (NamedStem& stem : stems) {
        stem.clip = as_stereo(at_rate(stem.clip, rate));
        length = std::max(length, stem.clip->frames());
    }
    OutputSet outputs;
    outputs.expect({files.mix, files.side});
    TaggedWriter writer(files.mix, {rate, 2, length, SampleFormat::int16, {}, informed_comment}, tags);
    std::optional<SideFileWriter> side;
    if (!files.side.empty())
        side.emplace(files.side);
    const auto write = [&](const Buffer& samples, std::string_view packet) {
        writer.write(samples);
        if (side)
            side->add(samples, packet);
    };
    const MixReport report = make_informed_mix(stems, files.most_kilobits, write, progress);
    if (side)
        side->commit();
    writer.commit();
    outputs.commit();
    return report;
}

std::string summary_of(const MixReport& report) {
    return fmt::format("{:.0f} kbit/s hidden {:.1f} dB below the mix; noise-to-mask ratio {:.1f} dB, {:.2f}% "
                       "of bands over the threshold",
                       report.kilobits_a_second, report.mark_below_mix.value, report.mean_noise_to_mask.value,
                       100 * report.share_unmasked) +
           (report.gain < Decibels{0}
                ? fmt::format("; the sum would clip, so every stem has a gain of {:.2f} dB",
                              report.gain.value)
                : "");
}

std::shared_ptr<const InformedSeparator> informed_separator(const OpenedSound& sound,
                                                            const std::filesystem::path& file,
                                                            const std::filesystem::path& side,
                                                            std::vector<std::string>& notices,
                                                            const Progress& progress) {
    if (!side.empty())
        return read_side_file(side, *as_stereo(sound.clip));
    const std::string name = file.filename().string();
    const Watermark mark = read_watermark(*sound.clip, progress);
    if (mark.separator) {
        if (mark.damaged > Seconds{0})
            notices.push_back(fmt::format(
                "{}: the mark is damaged or cut in {:.1f} s of it, and that part is separated blind", name,
                mark.damaged.value));
        return mark.separator;
    }
    const auto beside = std::filesystem::path(file).replace_extension(".acousma");
    if (std::error_code ignored; std::filesystem::exists(beside, ignored)) {
        try {
            return read_side_file(beside, *as_stereo(sound.clip));
        } catch (const Error& error) {
            notices.push_back(fmt::format("{}; separating blind", error.what()));
        }
    } else if (mark.newer_version != 0) {
        notices.push_back(
            fmt::format("{}: its mark has version {}, which needs a newer Acousma; separating blind", name,
                        mark.newer_version));
    } else if (sound.comment == informed_comment) {
        notices.push_back(name + ": it was an informed mix, but its mark is gone; separating blind");
    }
    return nullptr;
}

std::vector<Source> entities_of(const InformedSeparator& separator) {
    std::vector<Source> entities;
    for (const StemLabel& stem : separator.stems())
        entities.emplace_back(entity_at(stem.azimuth, Recording::panned)).name = stem.name;
    return entities;
}

} // namespace acousma
