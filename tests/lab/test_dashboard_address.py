"""Where the link under a notebook's view leads."""

import pytest

import swarm_lab
from swarm_lab.ui.notebook import extension, saved_picture


@pytest.fixture
def link(monkeypatch):
    monkeypatch.setattr(extension, "_notebook", extension._Notebook())
    monkeypatch.setattr(extension, "_load", lambda: None)
    for name in ("SWARM_LAB_DASHBOARD", "JUPYTERHUB_SERVICE_PREFIX", "COLAB_RELEASE_TAG"):
        monkeypatch.delenv(name, raising=False)
    stage = swarm_lab.Trajectories(lam=0.3).stage
    return lambda: saved_picture._link([stage])


def test_a_hub_has_no_link_until_the_teacher_gives_an_address(link, monkeypatch):
    assert link().startswith("http://localhost:5006/?lam=0.3&")
    monkeypatch.setenv("JUPYTERHUB_SERVICE_PREFIX", "/user/ada/")
    assert link() is None
    monkeypatch.setenv("SWARM_LAB_DASHBOARD", "https://example.org/bees/app?lam=1#top")
    assert link().startswith("https://example.org/bees/app?lam=0.3&")
    swarm_lab.extension(dashboard="/services/bees/app")
    swarm_lab.extension()
    assert link().startswith("/services/bees/app?lam=0.3&")
    swarm_lab.extension(dashboard="")
    assert link() is None


@pytest.mark.parametrize("address", ["example.org", "javascript:alert(1)", 5006])
def test_a_slip_in_the_address_is_named_and_the_last_one_stays(link, address):
    with pytest.raises((TypeError, ValueError), match="dashboard must"):
        swarm_lab.extension(dashboard=address)
    assert link().startswith("http://localhost:5006/")
