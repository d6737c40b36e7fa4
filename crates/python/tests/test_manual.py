import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]


def test_the_examples_in_the_manual_run(tmp_path):
    pages = (ROOT / "README.md").read_text("utf-8") + (ROOT / "docs/python.md").read_text("utf-8")
    examples = re.findall(r"```python\n(.*?)```", pages, re.DOTALL)
    assert len(examples) >= 3
    # Dask's workers import the script again, and must not repeat its work.
    body = "\n".join([*examples, "test_my_policy()"]).replace("\n", "\n    ")
    (tmp_path / "manual.py").write_text(f"if __name__ == '__main__':\n    {body}\n", "utf-8")
    subprocess.run([sys.executable, "manual.py"], cwd=tmp_path, check=True)
