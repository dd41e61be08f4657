import gc
import os
import pickle
from contextlib import contextmanager

import filelock
import httpx
import pytest

import quakespan
from quakespan.connectors.downloads import client
from quakespan.connectors.downloads.addresses import ENVIRONMENT_VARIABLE
from tests.helpers import SHARED, Project
from tests.services import LOOPBACK, serving

# These take minutes. They start first, so that no worker is left running one alone at the end.
_SLOWEST_FILES = ("test_real_data.py", "test_manual.py", "test_released_interface.py", "test_cli.py", "test_cluster.py")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def pytest_configure():
    """The workers already fill the cores, and inherit this: idle BLAS threads would only spin against them."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # as the command line does


def _is_quick_run(config):
    """Tests that are asked for by file, folder, name or marker all run."""
    return not any(config.getoption(name) for name in ("all", "file_or_dir", "keyword", "markexpr"))


def _is_slow(item):
    is_marked = any(mark.name in ("slow", "needs_shared") for mark in item.iter_markers())
    return is_marked or "browser" in item.fixturenames


def pytest_collection_modifyitems(config, items):
    if _is_quick_run(config):
        config.hook.pytest_deselected(items=[item for item in items if _is_slow(item)])
        items[:] = [item for item in items if not _is_slow(item)]
    items.sort(key=lambda item: (item.path.name not in _SLOWEST_FILES, "analysis" in item.path.parts))


def pytest_runtest_setup(item):
    if item.get_closest_marker("needs_shared") and not SHARED.is_dir():
        pytest.skip("the real data in ../shared is not here")


def pytest_terminal_summary(terminalreporter, config):
    if _is_quick_run(config):
        terminalreporter.write_line(
            "The slow tests were left out (real data, browsers, clusters, long runs). Add --all to run them too."
        )


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture(scope="session")
def _screened_project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("screened"))
    project.run(until="screen")
    return project


@pytest.fixture
def screened_project(_screened_project, tmp_path):
    """As `project`, already run as far as the screening."""
    return _screened_project.copy_to(tmp_path)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The made-up district's results, which tests only read. The first worker to need them runs it for all."""
    own_folder = tmp_path_factory.getbasetemp()
    common_folder = own_folder.parent if "PYTEST_XDIST_WORKER" in os.environ else own_folder
    saved = common_folder / "demo.pickle"
    with filelock.FileLock(common_folder / "demo.lock"):
        if not saved.exists():
            saved.write_bytes(pickle.dumps(quakespan.demo(tmp_path_factory.mktemp("demo"))))
    return pickle.loads(saved.read_bytes())


@contextmanager
def _every_address_on_loopback(folder):
    with serving() as services, pytest.MonkeyPatch.context() as patch:
        (folder / "addresses.toml").write_text(services.addresses())
        patch.setenv(ENVIRONMENT_VARIABLE, str(folder / "addresses.toml"))
        yield services


@pytest.fixture(scope="session", autouse=True)
def _no_real_service(tmp_path_factory):
    """Every address leads to loopback, in child processes too. A request for any other host fails the test unsent."""
    send = httpx.HTTPTransport.handle_request

    def send_to_loopback(transport, request):
        if request.url.host not in (LOOPBACK, "localhost"):
            pytest.fail(f"A test asked for {request.url}, which is not on loopback.")
        return send(transport, request)

    with _every_address_on_loopback(tmp_path_factory.mktemp("addresses")), pytest.MonkeyPatch.context() as patch:
        patch.setattr(httpx.HTTPTransport, "handle_request", send_to_loopback)
        patch.setenv("no_proxy", ",".join(filter(None, [LOOPBACK, os.environ.get("no_proxy")])))
        yield


@pytest.fixture
def services(tmp_path_factory, monkeypatch):
    """A server of this test's own, which every address leads to. The waits between tries are shortened."""
    monkeypatch.setattr(client, "FIRST_WAIT", 0.001)
    monkeypatch.setattr(client, "FIRST_RATE_LIMIT_WAIT", 0.001)
    with _every_address_on_loopback(tmp_path_factory.mktemp("addresses")) as services:
        yield services
