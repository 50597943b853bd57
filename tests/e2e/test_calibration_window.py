import json

from harness import tone_scene, wait_for


def test_a_simulated_hall_is_diagnosed_and_verified_and_leaves_the_real_one_alone(open_window, private_home, tmp_path):
    window = open_window(tone_scene(tmp_path, 1))
    window.source(1)
    window.click("Hall", "Calibrate", "Try a simulated hall")
    headline = window.find("4 of 9 loudspeakers are fine: 1,7-9.")
    assert window.find("SIMULATED HALL").top < headline.top < window.find("Apply").top
    assert window.state("Apply").startswith("disabled")
    assert [window.state(f"loudspeaker {c}") for c in range(1, 7)] == [
        "fine", "weak", "reversed", "misplaced", "distorting", "late"]
    window.click("Verify")
    wait_for(lambda: window.shows("Verify") and "Verified" in window.state("graph", 1), "the measured responses")
    window.click("Save the report…")
    window.type(tmp_path / "hall.html")
    window.key("Return")
    wait_for((tmp_path / "hall.html").exists, "the report")
    assert all(words in (tmp_path / "hall.html").read_text() for words in ("SIMULATED", "Verified: measured"))
    window.click("Leave the simulation")
    assert window.find("Try a simulated hall") and not window.shows("fine")
    window.quit()
    assert not list(private_home.rglob("calibration.json"))
    assert json.loads((private_home / "acousma/settings.json").read_text())["layout"] == "ring8"
