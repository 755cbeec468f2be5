"""Downloads one build of Sublime Text for this machine, checks it and unpacks it. Run while the image is built."""

from __future__ import annotations

import argparse
import hashlib
import platform
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

ARCHITECTURES = {"x86_64": "x64", "aarch64": "arm64"}
STALL_SECONDS = 60


def tarball_name(build: str) -> str:
    if platform.machine() not in ARCHITECTURES:
        sys.exit(f"Sublime Text is made for x64 and arm64, and this machine is {platform.machine()}.")
    return f"sublime_text_build_{build}_{ARCHITECTURES[platform.machine()]}.tar.xz"


def known_checksum(name: str) -> str:
    for line in Path(__file__).with_name("SHA256SUMS").read_text(encoding="ascii").splitlines():
        checksum, listed = line.split()
        if listed == name:
            return checksum
    sys.exit(f"No checksum is known for {name}. Give its SHA-256 as the build argument SUBLIME_SHA256.")


def download(url: str) -> bytes:
    print(f"Downloading {url}", flush=True)
    # Download sites often turn away urllib's own user agent.
    request = urllib.request.Request(url, headers={"User-Agent": "scopediff"})
    try:
        with urllib.request.urlopen(request, timeout=STALL_SECONDS) as response:
            return response.read()
    except OSError as error:
        sys.exit(f"Could not download {url}: {error}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", required=True)
    parser.add_argument("--sha256", default="")
    parser.add_argument("--url", default="")
    parser.add_argument("folder")
    options = parser.parse_args()

    name = tarball_name(options.build)
    expected = (options.sha256 or known_checksum(name)).lower()
    tarball = download(options.url or f"https://download.sublimetext.com/{name}")
    actual = hashlib.sha256(tarball).hexdigest()
    if actual != expected:
        sys.exit(f"The download has the SHA-256 {actual}, not {expected}. Nothing was installed.")
    with tempfile.NamedTemporaryFile() as file:
        file.write(tarball)
        file.flush()
        subprocess.run(["tar", "--no-same-owner", "-xf", file.name, "-C", options.folder], check=True)


if __name__ == "__main__":
    main()
