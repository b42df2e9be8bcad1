"""The installed program and library, used from a scratch prefix as a stranger would."""

import json
import os
import re
import shlex
import subprocess
from pathlib import Path

from program import ROOT, SOFTHOP, ProgramTest

BUILD = Path(SOFTHOP).parent
CPP_CALLER = """#include <softhop/modem.h>
#include <vector>
int main() {
    const uint8_t byte = 7;
    hop_modem_packet packet = {HOP_MODE_QPSK_1_2, 0, &byte, 1, nullptr, 0};
    std::vector<std::complex<float>> samples(hop_burst_samples(packet.mode, 1, 0));
    hop_transmitter *transmitter = hop_transmitter_create();
    size_t count = hop_transmitter_execute(transmitter, &packet, samples.data());
    hop_transmitter_destroy(transmitter);
    return count == 0 || count != samples.size();
}
"""
CMAKE_CALLER = """cmake_minimum_required(VERSION 3.20)
project(caller C)
find_package(softhop 0.1 REQUIRED)
add_executable(caller "%s")
target_link_libraries(caller softhop::modem)
"""


class InstallTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.environment = dict(os.environ)
        self.prefix = self.folder / "prefix"
        self.call("cmake", "--install", BUILD, "--prefix", self.prefix)
        self.library, = self.prefix.rglob("libsofthop-modem.so")
        self.environment.update(PKG_CONFIG_PATH=str(self.library.parent / "pkgconfig"),
                                LD_LIBRARY_PATH=str(self.library.parent))

    def call(self, *command):
        done = subprocess.run(command, cwd=self.folder, env=self.environment, text=True,
                              capture_output=True, timeout=120)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def build_and_run(self, compiler, standard, source):
        flags = shlex.split(self.call("pkg-config", "--cflags", "--libs", "softhop-modem"))
        if "SOFTHOP_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text():
            flags.append("-fsanitize=address,undefined")
        self.call(compiler, standard, "-Wall", "-Wextra", "-pedantic", "-Werror", source, *flags)
        return self.call("./a.out")

    def test_the_example_builds_with_pkg_config_alone(self):
        self.assertEqual(self.build_and_run("cc", "-std=c99", ROOT / "examples" / "loopback.c"),
                         "base: what must arrive\nextra: a bonus\n")

    def test_the_header_serves_cpp(self):
        self.assertEqual(self.build_and_run("c++", "-std=c++11", self.write("a.cpp", CPP_CALLER)),
                         "")

    def test_the_library_exports_the_functions_of_its_one_header(self):
        header, = self.prefix.rglob("*.h")
        declared = re.findall(r"^(?!typedef)\w[\w *]*\b(hop_\w+)\(", header.read_text(), re.M)
        exported = self.call("nm", "-D", "--defined-only", "-j", self.library).split()
        self.assertCountEqual(exported, declared)
        self.assertNotIn("HOP_MODE_COUNT", header.read_text())
        self.assertIn("[libsofthop-modem.so.1]", self.call("readelf", "-d", self.library))

    def test_the_example_builds_with_cmake_alone(self):
        self.write("CMakeLists.txt", CMAKE_CALLER % (ROOT / "examples" / "loopback.c"))
        self.call("cmake", "-B", "built", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.call("cmake", "--build", "built")
        self.assertIn("what must arrive", self.call("built/caller"))

    def test_the_man_page_and_the_completion_know_every_command(self):
        program = self.prefix / "bin" / "softhop"
        commands = re.findall(r"^  (\S+)", self.call(program, "--help"), re.M)
        page = (self.prefix / "share/man/man1/softhop.1").read_text().replace("\\-", "-")
        self.assertCountEqual(re.findall(r"^\.T[PQ]\n\.BI? (\S+)", page, re.M), commands)
        script = self.prefix / "share/bash-completion/completions/softhop"
        complete = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _softhop "$1"; '
                    'echo "${COMPREPLY[@]}"')
        self.assertEqual(self.call("bash", "-c", complete, script, program, "").split(), commands)
        self.assertEqual(self.call("bash", "-c", complete, script, program, "up", "--fa"),
                         "--fast\n")
        unit = (self.prefix / "lib/systemd/system/softhop@.service").read_text()
        self.assertIn(f"ExecStart={program} up ", unit)

    def test_the_package_runs_the_demo_for_a_plain_user_in_any_folder(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "made")
        package, = (self.folder / "made").glob("*.deb")
        self.assertIn("libliquid", self.call("dpkg-deb", "--field", package, "Depends"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.folder.chmod(0o777)
        user = {"user": "nobody", "group": "nogroup"} if os.getuid() == 0 else {}
        done = subprocess.run(
            ["root/usr/bin/softhop", "up", "root/usr/share/softhop/flowgraphs/demo.yaml", "--fast",
             "--json", "--out", "demo"],
            cwd=self.folder, env={}, capture_output=True, timeout=300, **user)
        self.assertEqual(done.returncode, 0, done.stderr)
        [flow] = json.loads(done.stdout)["flows"]
        self.assertEqual(flow["delivered"], flow["sent"])
        self.assertTrue((self.folder / "demo" / "report.html").exists())
