#include "app/ui/shell/icons.hpp"

#include <initializer_list>
#include <numbers>

namespace acousma {
namespace {

/// Draws in an icon's own units, from its centre.
struct Pen {
    ImVec2 centre;
    ImU32 with;
    float unit;
    ImDrawList& canvas = *ImGui::GetWindowDrawList();

    ImVec2 at(ImVec2 point) const { return centre + point * unit; }
    void box(ImVec2 from, ImVec2 to, float rounding = 0) const {
        canvas.AddRectFilled(at(from), at(to), with, rounding * unit);
    }
    void triangle(ImVec2 a, ImVec2 b, ImVec2 c) const { canvas.AddTriangleFilled(at(a), at(b), at(c), with); }
    void dot(ImVec2 middle, float radius) const {
        canvas.AddCircleFilled(at(middle), radius * unit, with, 16);
    }

    void line(std::initializer_list<ImVec2> points, float width = 1.4F) const {
        for (const ImVec2 point : points)
            canvas.PathLineTo(at(point));
        canvas.PathStroke(with, 0, width * unit);
    }

    /// In turns, clockwise from the right.
    void arc(ImVec2 middle, float radius, float from, float to) const {
        constexpr float turn = 2 * std::numbers::pi_v<float>;
        canvas.PathArcTo(at(middle), radius * unit, from * turn, to * turn, 16);
        canvas.PathStroke(with, 0, 1.4F * unit);
    }
};

void paint_part_icon(Icon icon, const Pen& pen) {
    switch (icon) {
    case Icon::microphone:
        pen.box({-2.3F, -7}, {2.3F, 2}, 2.3F);
        pen.arc({0, -0.5F}, 4.6F, 0, 0.5F);
        pen.line({{0, 4}, {0, 7}});
        break;
    case Icon::bass_clef:
        pen.dot({-4.4F, -2}, 1.8F);
        pen.line({{-5.2F, -3}, {-3.8F, -5.4F}, {-1, -6}, {1.4F, -4.4F}, {1.8F, -1.4F}, {0, 2.4F}, {-5, 6.4F}},
                 1.8F);
        pen.dot({4.8F, -4}, 1.1F);
        pen.dot({4.8F, -0.6F}, 1.1F);
        break;
    case Icon::drum:
        pen.box({-6, -0.6F}, {6, 0.8F});
        pen.box({-5.4F, 1.6F}, {5.4F, 6}, 1.5F);
        pen.line({{-5.5F, -6.5F}, {-0.8F, -2}});
        pen.line({{5.5F, -6.5F}, {0.8F, -2}});
        break;
    case Icon::guitar:
        pen.dot({-2.8F, 2.8F}, 3.8F);
        pen.dot({0.2F, -0.2F}, 2.6F);
        pen.line({{0, 0}, {6, -6}}, 2);
        break;
    case Icon::piano:
        pen.line({{-6, -5}, {6, -5}, {6, 5}, {-6, 5}, {-6, -5.6F}}, 1.2F);
        for (const float x : {-2.0F, 2.0F}) {
            pen.box({x - 1.2F, -5}, {x + 1.2F, 1});
            pen.line({{x, 1}, {x, 5}}, 1);
        }
        break;
    case Icon::room:
        pen.dot({}, 1.6F);
        for (const float radius : {4.0F, 6.8F})
            for (const float side : {0.0F, 0.5F})
                pen.arc({}, radius, side - 0.14F, side + 0.14F);
        break;
    default:
        pen.dot({-4, 4}, 2.3F);
        pen.dot({3, 2.8F}, 2.3F);
        pen.line({{-2.3F, 4}, {-2.3F, -4.6F}, {4.7F, -6}, {4.7F, 2.8F}});
    }
}

} // namespace

void paint_icon(Icon icon, ImVec2 centre, ImU32 with, float scale) {
    const Pen pen{centre, with, px(scale)};
    switch (icon) {
    case Icon::play:
        return pen.triangle({-4, -6}, {6, 0}, {-4, 6});
    case Icon::pause:
        pen.box({-5, -5}, {-1, 5});
        return pen.box({1, -5}, {5, 5});
    case Icon::rewind:
    case Icon::previous:
        pen.box({-5, -5}, {-3, 5});
        return pen.triangle({5, -5}, {5, 5}, {-3, 0});
    case Icon::next:
        pen.box({3, -5}, {5, 5});
        return pen.triangle({-5, -5}, {3, 0}, {-5, 5});
    case Icon::shuffle:
        for (const float y : {-4.0F, 4.0F}) {
            pen.line({{-7, y}, {-4, y}, {1, -y}, {4, -y}});
            pen.triangle({4, y - 2.6F}, {7.5F, y}, {4, y + 2.6F});
        }
        return;
    case Icon::repeat_one:
        pen.line({{-1.4F, -1.4F}, {0.4F, -2.6F}, {0.4F, 3}}, 1.2F);
        [[fallthrough]];
    case Icon::repeat:
        pen.arc({}, 6, 0.02F, 0.86F);
        return pen.triangle({6.8F, -7}, {6.8F, -1.6F}, {1.6F, -2.4F});
    case Icon::home:
        pen.arc({}, 5.5F, 0, 1);
        return pen.dot({}, 2);
    case Icon::more:
        for (const float x : {-5.0F, 0.0F, 5.0F})
            pen.dot({x, 0}, 1.5F);
        return;
    case Icon::close:
        pen.line({{-4, -4}, {4, 4}});
        return pen.line({{-4, 4}, {4, -4}});
    case Icon::sound:
        pen.box({-6, -2}, {-2, 2});
        pen.triangle({-5, 0}, {1, -5.5F}, {1, 5.5F});
        return pen.arc({}, 5.5F, -0.13F, 0.13F);
    default:
        paint_part_icon(icon, pen);
    }
}

} // namespace acousma
