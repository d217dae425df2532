"""The Dockerfile with its compile step, from base images that are made here and not pulled."""

import shutil
import subprocess
import uuid
from pathlib import Path

from conftest import REPOSITORY, run


def import_folder(stack, root, name, *flags):
    with subprocess.Popen(["tar", "-C", root, "-c", "."], stdout=subprocess.PIPE) as tar:
        run("docker", "import", *flags, "-", name, stdin=tar.stdout)
    stack.callback(subprocess.run, ["docker", "rmi", name])


def compiled_image(stack, folder):
    """Builds the image, which lasts as long as the `ExitStack`, and gives its name."""
    name, root = f"aeolia-test-{uuid.uuid4().hex[:8]}", folder / "root"
    run("debootstrap", "--variant=minbase", "bookworm", root)
    import_folder(stack, root, f"{name}-base")

    # What `rust:1-bookworm` adds to Debian, and the crates, since the build gets no network.
    shutil.rmtree(root)
    run("debootstrap", "--variant=minbase", "--include=gcc,libc6-dev", "bookworm", root)
    toolchain = Path(run("rustc", "--print=sysroot").strip())
    for part in ["bin", "lib"]:
        run("cp", "-a", toolchain / part, root / "usr/local")
    sources = run("cargo", "vendor", "--locked", root / "vendor", cwd=REPOSITORY)
    (root / "cargo").mkdir()
    (root / "cargo/config.toml").write_text(sources.replace(str(root), ""))
    import_folder(stack, root, f"{name}-build", "--change=ENV CARGO_HOME=/cargo")
    shutil.rmtree(root)

    images = [f"--build-arg=BUILD_IMAGE={name}-build", f"--build-arg=BASE_IMAGE={name}-base"]
    build = ["docker", "build", "--network=none", "--file=deploy/docker/Dockerfile", *images]
    subprocess.run([*build, f"--tag={name}", "."], cwd=REPOSITORY, check=True)
    stack.callback(subprocess.run, ["docker", "rmi", name])
    return name
