#include "app/ui/shell/fonts.hpp"

#include <fontconfig/fontconfig.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace acousma {
namespace {

struct FaceSpec {
    const char* pattern; // fontconfig's; it falls back to the system's sans serif
    float pixels;
};
constexpr std::array<FaceSpec, 3> faces{{{"Inter,sans-serif:weight=80", 16},
                                         {"Inter,sans-serif:weight=180", 16},
                                         {"Inter,sans-serif:weight=100", 13}}};

using FontFile = std::pair<std::string, int>; // path, and index in a collection

// Dear ImGui has one atlas for the process, and so this has one state.
struct Atlas {
    ScreenScale scale{0, 0};
    std::set<ImWchar> extra_glyphs;
    std::vector<ImWchar> unplaced;                   // those of them that have no font yet
    std::map<FontFile, std::vector<ImWchar>> ranges; // the atlas points into these
    std::array<ImFont*, faces.size()> fonts{};
};

Atlas& atlas() {
    static Atlas state;
    return state;
}

FontFile find_font(const std::string& description) {
    using Pattern = std::unique_ptr<FcPattern, decltype(&FcPatternDestroy)>;
    const Pattern wanted(
        FcNameParse(reinterpret_cast<const FcChar8*>((description + ":color=false:variable=false").c_str())),
        FcPatternDestroy);
    FcConfigSubstitute(nullptr, wanted.get(), FcMatchPattern);
    FcDefaultSubstitute(wanted.get());
    FcResult result = FcResultNoMatch;
    const Pattern found(FcFontMatch(nullptr, wanted.get(), &result), FcPatternDestroy);
    FcChar8* file = nullptr;
    int index = 0;
    if (!found || FcPatternGetString(found.get(), FC_FILE, 0, &file) != FcResultMatch)
        return {};
    FcPatternGetInteger(found.get(), FC_INDEX, 0, &index);
    const std::string path = reinterpret_cast<const char*>(file);
    const bool readable = path.ends_with(".ttf") || path.ends_with(".otf") || path.ends_with(".ttc");
    return readable ? FontFile{path, index & 0xFFFF} : FontFile{};
}

ImFont* add_font(const FontFile& file, float pixels, const ImWchar* ranges, bool merged) {
    ImFontConfig config;
    config.MergeMode = merged;
    config.FontNo = file.second;
    set_font_size(config, pixels, atlas().scale.density);
    ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
    if (file.first.empty())
        return merged ? nullptr : fonts.AddFontDefault(&config);
    return fonts.AddFontFromFileTTF(file.first.c_str(), config.SizePixels, &config, ranges);
}

void find_fonts_for_new_glyphs(Atlas& state) {
    for (const ImWchar glyph : std::exchange(state.unplaced, {})) {
        std::array<char, 8> hex{};
        std::to_chars(hex.begin(), hex.end(), glyph, 16);
        std::vector<ImWchar>& ranges =
            state.ranges[find_font(std::string(faces[0].pattern) + ":charset=" + hex.data())];
        if (ranges.empty())
            ranges.push_back(0); // which ends them
        ranges.insert(ranges.begin(), {glyph, glyph});
    }
}

bool build_atlas(Atlas& state) {
    static constexpr std::array<ImWchar, 7> latin{0x20, 0xFF, 0x2010, 0x2027, 0x2212, 0x2212, 0};
    ImGui::GetIO().Fonts->Clear();
    for (std::size_t f = 0; f < faces.size(); ++f) {
        const float pixels = std::round(faces[f].pixels * state.scale.layout);
        state.fonts[f] = add_font(find_font(faces[f].pattern), pixels, latin.data(), false);
        for (const auto& [file, ranges] : state.ranges)
            add_font(file, pixels, ranges.data(), true);
        lay_out(*state.fonts[f], state.scale.density);
    }
    return upload_fonts();
}

} // namespace

ImFont* font(Face face) {
    return atlas().fonts.at(static_cast<std::size_t>(face));
}

void need_glyphs(std::string_view text) {
    while (!text.empty()) {
        FcChar32 code = 0;
        const int bytes =
            FcUtf8ToUcs4(reinterpret_cast<const FcChar8*>(text.data()), &code, static_cast<int>(text.size()));
        if (bytes > 0 && code > 0xFF && code < 0xFFFF &&
            atlas().extra_glyphs.insert(static_cast<ImWchar>(code)).second)
            atlas().unplaced.push_back(static_cast<ImWchar>(code));
        text.remove_prefix(std::max(bytes, 1));
    }
}

bool update_fonts(ScreenScale scale) {
    Atlas& state = atlas();
    if (std::exchange(state.scale, scale) == scale && state.unplaced.empty())
        return false;
    const auto known_good = state.ranges;
    find_fonts_for_new_glyphs(state);
    if (!build_atlas(state)) { // a name with holes is better than a window without text
        state.ranges = known_good;
        build_atlas(state);
    }
    return true;
}

} // namespace acousma
