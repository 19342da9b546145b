"""The Python code of the README and of docs/python.md runs, block after block."""

import ast
import re
import unittest
from pathlib import Path

from support import need

TOP = Path(__file__).resolve().parents[2]


class Manual(unittest.TestCase):
    def test_every_block_runs(self):
        blocks = 0
        for page in "README.md", "docs/python.md":
            names = {}
            text = (TOP / page).read_text(encoding="utf-8")
            for block in re.finditer(r"(?ms)^```python\n(.*?)^```", text):
                blocks += 1
                code = "\n" * text.count("\n", 0, block.start(1)) + block[1]
                with self.subTest(page=page, line=text.count("\n", 0, block.start())):
                    for statement in ast.parse(code).body:
                        if isinstance(statement, ast.Import):
                            need(statement.names[0].name)
                        elif isinstance(statement, ast.ImportFrom):
                            need(statement.module)
                    if re.search(r"pyweft\.(tucker|parafac|svd)", code):
                        need("scipy")
                    exec(compile(code, page, "exec"), names)  # noqa: S102
        self.assertGreater(blocks, 5)


if __name__ == "__main__":
    unittest.main()
