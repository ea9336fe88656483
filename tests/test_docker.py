"""The make targets and the entry point, with stand-ins for the programs that they start."""

import csv
import os
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[1]
AWKWARD = 'my "texts", it\'s $5: é'
RECORDER = '#!/bin/sh\nprintf "%s\\0" "$@" >"$RECORD/$1"\n'


class Checkout:
    """A copy of the files that make needs, and a `docker` that writes down its arguments."""

    def __init__(self, folder):
        self.root, self.bin = folder / "checkout", folder / "bin"
        shutil.copytree(
            ROOT / "docker", self.root / "docker", ignore=shutil.ignore_patterns("wheels")
        )
        shutil.copy(ROOT / "Makefile", self.root)
        self.bin.mkdir()
        (self.bin / "docker").write_text(RECORDER)
        (self.bin / "docker").chmod(0o755)

    def start(self, *command):
        environment = {"PATH": f"{self.bin}:{os.environ['PATH']}", "RECORD": str(self.bin)}
        return subprocess.run(
            command, cwd=self.root, env=environment, capture_output=True, text=True
        )

    def make(self, target, **values):
        return self.start("make", target, *(f"{name}={value}" for name, value in values.items()))

    def asked(self, subcommand="run"):
        return (self.bin / subcommand).read_text().split("\0")[:-1]

    def values(self, flag, subcommand="run"):
        words = self.asked(subcommand)
        return [words[i + 1] for i, word in enumerate(words) if word == flag]

    def mounts(self):
        rows = csv.reader(self.values("--mount"))
        return [dict(field.partition("=")[::2] for field in row) for row in rows]

    def reached(self, flag):
        """The host's path that the container finds under this flag, and if it may write there."""
        path = Path(*self.values("--workdir"), *self.values(flag))
        holding = [mount for mount in self.mounts() if path.is_relative_to(mount["target"])]
        mount = max(holding, key=lambda each: len(each["target"]))
        return Path(mount["source"], path.relative_to(mount["target"])), "readonly" not in mount


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


@pytest.fixture
def texts(tmp_path):
    folder = tmp_path / AWKWARD
    (folder / "part").mkdir(parents=True)
    (folder / "part" / "a.txt").write_text("Dogs bark.")
    return folder


def test_the_base_image_is_an_argument(checkout):
    checkout.make("docker-image", BASE="ubuntu:24.04")
    assert checkout.values("--build-arg", "build") == ["BASE=ubuntu:24.04"]


def test_the_demo_runs_as_the_user_in_a_folder_made_for_it(checkout):
    assert checkout.make("docker-demo").returncode == 0
    assert checkout.values("--user") == [f"{os.getuid()}:{os.getgid()}"]
    assert checkout.values(*checkout.values("--tag", "build")) == ["demo"]
    assert checkout.reached("--out") == (checkout.root / "runs/demo-docker", True)
    assert (checkout.root / "runs/demo-docker").is_dir()


@pytest.mark.parametrize("inside", ["", "part/a.txt", "*/*.txt", "part/{a,b}.txt", "pa?t"])
def test_a_folder_file_or_glob_is_mounted_read_only(checkout, texts, tmp_path, inside):
    out = tmp_path / "runs, new" / "first run"
    assert checkout.make("docker-run", CORPUS=texts / inside, OUT=out).returncode == 0
    assert checkout.reached("--corpus") == (texts / inside, False)
    assert checkout.reached("--out") == (out, True)


def test_relative_paths_and_a_run_inside_the_folder_of_a_glob(checkout, texts):
    checkout.make("docker-run", CORPUS="*.txt", BENCHMARKS=f"../{AWKWARD}")
    assert checkout.reached("--corpus") == (checkout.root / "*.txt", False)
    assert checkout.reached("--benchmarks") == (texts, False)
    assert checkout.reached("--out") == (checkout.root / "runs/default", True)


def test_a_folder_named_twice_is_mounted_once(checkout, texts):
    checkout.make("docker-run", CORPUS=texts / "*.txt", BENCHMARKS=texts)
    assert len(checkout.mounts()) == 2


def test_what_is_no_local_path_is_passed_as_it_is(checkout):
    checkout.make("docker-run", CORPUS="s3://b/texts", CONFIG="demo", SPACES="A,SA", SET="seed=1")
    passed = [checkout.values(flag) for flag in ("--corpus", "--config", "--spaces", "--set")]
    assert passed == [["s3://b/texts"], ["demo"], ["A,SA"], ["seed=1"]]
    assert len(checkout.mounts()) == 1


@pytest.mark.parametrize("corpus", ["absent", "absent/*.txt"])
def test_a_missing_corpus_is_refused_before_anything_is_made(checkout, corpus):
    done = checkout.start("docker/run", "run", f"--corpus={corpus}", "--out", "runs/x")
    assert done.returncode == 2
    assert corpus in done.stderr
    assert not (checkout.root / "runs").exists()
    assert not (checkout.bin / "run").exists()


def test_a_run_whose_results_would_be_lost_is_refused(checkout):
    done = checkout.start("docker/run", "demo")
    assert (done.returncode, "--out" in done.stderr) == (2, True)


def test_the_entry_point_gives_a_nameless_user_a_name_and_a_home(checkout, tmp_path):
    (checkout.bin / "getent").write_text("#!/bin/sh\nexit 2\n")
    (checkout.bin / "lexspark").write_text('#!/bin/sh\necho "$*"; cat "$NSS_WRAPPER_PASSWD"\n')
    for name in ("getent", "lexspark"):
        (checkout.bin / name).chmod(0o755)
    done = checkout.start("env", "HOME=/absent", f"TMPDIR={tmp_path}", "docker/entrypoint", "demo")
    command, entry = done.stdout.splitlines()
    _, _, uid, _, _, home, _ = entry.split(":")
    assert (command, int(uid), Path(home).parent) == ("demo", os.getuid(), tmp_path)


def test_compose_publishes_on_loopback_and_writes_only_the_run():
    services = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"].values()
    ports = [port for service in services for port in service.get("ports", ())]
    volumes = [volume for service in services for volume in service.get("volumes", ())]
    assert all(port.startswith("127.0.0.1:") for port in ports)
    assert [volume["target"] for volume in volumes if not volume.get("read_only")] == ["/out"]
