import pytest

from yard_env.base.durations import duration_text, unit_for


def test_the_unit_follows_the_size_of_the_time():
    assert unit_for(10**9, None) == ("ticks", 1)
    assert unit_for(5999, 0.1) == ("seconds", 10)
    assert unit_for(6000, 0.1) == ("minutes", 600)


@pytest.mark.parametrize(
    ("ticks", "tick_seconds", "text"),
    [
        (1280, None, "1,280 ticks"),
        (1, None, "1 tick"),
        (324, 0.1, "32.4 seconds"),
        (0, 3.5, "0 seconds"),
        (45204, 0.1, "75.3 minutes"),
        (36000, 2, "1,200 minutes"),
    ],
)
def test_a_time_is_written_with_its_unit(ticks, tick_seconds, text):
    assert duration_text(ticks, tick_seconds) == text
