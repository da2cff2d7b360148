import pytest

from yard_agents import Settings, train

QUICK = Settings(steps=512, envs=8, rollout=16, batch=64, width=8, validations=2, validation_yards=2)


@pytest.fixture
def quick():
    """Settings for a run of four updates."""
    return QUICK


@pytest.fixture(scope="session")
def trained(tmp_path_factory):
    """A finished run's folder. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("trained")
    train("YardCrane/Tiny-v0", folder, QUICK)
    return folder
