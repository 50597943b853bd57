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
    float scale = 0;
    std::set<ImWchar> extra_glyphs;
    bool incomplete = false;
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
        FcNameParse(reinterpret_cast<const FcChar8*>((description + ":color=false").c_str())),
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
    config.SizePixels = pixels;
    ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
    if (file.first.empty())
        return merged ? nullptr : fonts.AddFontDefault(&config);
    return fonts.AddFontFromFileTTF(file.first.c_str(), pixels, &config, ranges);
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
            atlas().incomplete = true;
        text.remove_prefix(std::max(bytes, 1));
    }
}

bool update_fonts(float scale) {
    Atlas& state = atlas();
    if (scale == state.scale && !state.incomplete)
        return false;
    state.scale = scale;
    state.incomplete = false;
    state.ranges.clear();
    for (const ImWchar glyph : state.extra_glyphs) {
        std::array<char, 8> hex{};
        std::to_chars(hex.begin(), hex.end(), glyph, 16);
        std::vector<ImWchar>& ranges =
            state.ranges[find_font(std::string(faces[0].pattern) + ":charset=" + hex.data())];
        ranges.insert(ranges.end(), {glyph, glyph});
    }
    for (auto& [file, ranges] : state.ranges)
        ranges.push_back(0);

    static constexpr std::array<ImWchar, 7> latin{0x20, 0xFF, 0x2010, 0x2027, 0x2212, 0x2212, 0};
    ImGui::GetIO().Fonts->Clear();
    for (std::size_t f = 0; f < faces.size(); ++f) {
        const float pixels = std::round(faces[f].pixels * scale);
        state.fonts[f] = add_font(find_font(faces[f].pattern), pixels, latin.data(), false);
        for (const auto& [file, ranges] : state.ranges)
            add_font(file, pixels, ranges.data(), true);
    }
    return true;
}

} // namespace acousma
