"""The command behaves as commands do."""

import os
import pty
import re
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
from harness import SOURCE, WEFT, CommandTest, limit_file_size, main


def read_until(terminal, text):
    seen = b""
    while text not in seen:
        seen += os.read(terminal, 4096)
    return seen


class Conventions(CommandTest):
    def setUp(self):
        super().setUp()
        np.save("a.npy", np.array([[1, 2], [3, 4]]))

    def terminal(self):
        ends = pty.openpty()
        for end in ends:
            self.addCleanup(os.close, end)
        return ends

    def test_every_command_and_option_is_documented(self):
        manual = (SOURCE / "tools/weft.1").read_text().replace("\\-", "-")
        page = (SOURCE / "docs/command.md").read_text()
        commands = re.findall(r"^  (\w+)  ", self.weft("--help").decode(), re.MULTILINE)
        self.assertIn("ttt", commands)
        for command in commands:
            text = self.weft(f"{command} --help").decode()
            self.assertRegex(
                text, f"(?s)^Usage: weft {command} .*Examples:.*weft {command} ?"
            )
            self.assertLessEqual(max(map(len, text.splitlines())), 80, command)
            for word in [command, *re.findall(r"--[a-z-]+", text)]:
                self.assertTrue(word in manual and word in page, word)

    def test_version_and_info(self):
        self.assertRegex(self.weft("--version"), rb"^weft \d+\.\d+\.\d+\n$")
        text = self.weft(
            "info --threads 3", env={**os.environ, "WEFT_ISA": "portable"}
        ).decode()
        for line in ("topology: ", "placement: ", "kernel: +portable"):
            self.assertRegex(text, line)

    def test_usage_errors_have_status_2(self):
        for line, message in [
            ("tttt", "no command 'tttt'"),
            ("ttt a.npy", "too few operands"),
            ("info a.npy", "'a.npy' is one operand too many"),
            ("ttt a.npy a.npy --mode 0", "no option '--mode'"),
            ("ttt a.npy a.npy -o", "--output needs a value"),
            ("ttt a.npy a.npy --explain=yes", "takes no value"),
            ("ttt a.npy a.npy --modes 0,", "modes from 0 to 63"),
            ("ttt a.npy a.npy --modes -1", "modes from 0 to 63"),
            ("ttt a.npy a.npy --modes-a 0 --modes-b 0,1", "differ in length"),
            ("ttt a.npy a.npy --threads 0", "from 1 to 1024"),
            ("ttt a.npy a.npy --dtype double", "'float64'"),
            ("ttt a.npy a.npy --dtype int8", "at least 32 bits"),
            ("ttv a.npy a.npy", "needs --mode"),
            ("hopm a.npy --tolerance x", "takes a number"),
            ("convert a.npy b.xlsx", "does not end in .npy"),
        ]:
            self.refuses(line, message, 2)

    def test_failures_have_status_1(self):
        self.refuses(
            "show a.npy none.npy", "weft: none.npy: cannot open the file: No such file"
        )
        self.refuses("convert a.npy none/b.npy", "No such file")
        self.refuses("ttt a.npy a.npy -o b.csv", "the order is 4")
        self.refuses("convert a.npy b.m:x=1;disp(2);y", "identifier")

    def test_results_can_be_piped_without_loss(self):
        piped = self.weft("ttt a.npy a.npy --modes-a 1 --modes-b 0")
        self.assert_same(self.loaded("-", input=piped), np.array([[7, 10], [15, 22]]))
        self.assertEqual(self.weft("transpose a.npy --format csv"), b"1,3\n2,4\n")
        Path("a.npy").rename("-a.npy")
        self.assertRegex(self.weft("show -- -a.npy"), rb"(?s)int64.*1 +2\n +3 +4")

    def test_the_output_may_be_an_input(self):
        self.weft("transpose a.npy -o a.npy")
        self.assert_same(np.load("a.npy"), np.array([[1, 3], [2, 4]]))

    def test_a_name_replaces_only_a_script_that_assigns_nothing_else(self):
        np.save("c.npy", self.array((30, 4, 2), "complex64"))
        for _ in range(2):
            self.weft("convert c.npy s.m:A")
        alone = Path("s.m").read_text()
        for text, message in [
            (alone + "B = [1; 2];\n", "would lose what it holds now (A, B)"),
            ("B=1;", "would lose what it holds now (B)"),
            (alone + "plot(A)\n", "cannot be listed in full"),
            ("% Notes\n" + alone, "cannot be listed in full"),
            ("A = 1, B = 2;\n", "cannot be listed in full"),
        ]:
            Path("s.m").write_text(text)
            self.refuses("convert c.npy s.m:A", message)
            self.assertEqual(Path("s.m").read_text(), text)

    def test_an_output_that_cannot_be_examined_is_refused_before_any_work(self):
        os.symlink("loop.npy", "loop.npy")
        # The C library words it: "... of symbolic links" or "Symbolic link loop".
        self.refuses("convert missing.npy loop.npy", "ymbolic link")

    def test_a_failed_write_is_reported(self):
        np.save("b.npy", np.zeros(100000))
        self.refuses(
            "convert b.npy a.npy", "File too large", preexec_fn=limit_file_size
        )
        self.assertEqual(np.load("a.npy").shape, (2, 2))
        with open("/dev/full", "wb") as full:
            for line in (["transpose", "a.npy"], ["--help"]):
                done = subprocess.run(
                    [WEFT, *line], stdout=full, stderr=subprocess.PIPE, check=False
                )
                self.assertEqual(done.returncode, 1)
                self.assertIn(b"No space left", done.stderr)

    def test_a_terminal_gets_a_readable_result(self):
        terminal, device = self.terminal()
        subprocess.run([WEFT, "transpose", "a.npy"], stdout=device, check=True)
        self.assertRegex(read_until(terminal, b" 4\r\n"), rb"1 +3\r\n +2 +4")

    def test_a_terminal_gets_progress_while_the_work_lasts(self):
        terminal, device = self.terminal()
        os.mkfifo("slow.csv")
        with subprocess.Popen(
            [WEFT, "convert", "slow.csv", "b.npy"], stderr=device
        ) as process:
            read_until(terminal, b"weft: reading slow.csv... ")
            Path("slow.csv").write_text("1,2,3\n")
        self.assertEqual(process.returncode, 0)
        read_until(terminal, b"   \r")

    def test_an_interrupt_leaves_the_old_file_and_nothing_else(self):
        np.save("b.npy", self.array(3_000_000))
        # A shell starts background jobs with SIGINT ignored, which weft would inherit.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        Path("out").mkdir()
        Path("out/c.csv").write_text("old")
        with subprocess.Popen([WEFT, "convert", "b.npy", "out/c.csv"]) as process:
            while process.poll() is None and not writes_in(
                process, Path("out").resolve()
            ):
                time.sleep(0.005)
            process.send_signal(signal.SIGINT)
        self.assertEqual(process.returncode, -signal.SIGINT)
        self.assertEqual(os.listdir("out"), ["c.csv"])
        self.assertEqual(Path("out/c.csv").read_text(), "old")


def writes_in(process, folder):
    try:
        links = Path(f"/proc/{process.pid}/fd").iterdir()
        return any(Path(os.readlink(link)).parent == folder for link in links)
    except FileNotFoundError:
        return False


main()
