#include "app/ui/shell/screen_scale.hpp"
#include "tests/support/catch.hpp"

namespace acousma::test {

TEST_CASE("the desktop's scale is applied once, by us on X11 and by the framebuffer on Wayland") {
    CHECK(ScreenScale::of(2, 2560, 2560) == ScreenScale{2, 1});
    CHECK(ScreenScale::of(2, 2560, 1280) == ScreenScale{1, 2});
    CHECK(ScreenScale::of(1.5, 1922, 1281) == ScreenScale{1, 1.5});
    CHECK(ScreenScale::of(2, 0, 0) == ScreenScale{2, 1}); // minimised
}

} // namespace acousma::test
