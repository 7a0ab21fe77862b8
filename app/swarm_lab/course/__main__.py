"""`python -m swarm_lab.course notebooks` rewrites a clone's lessons from their source."""

import argparse
from pathlib import Path

from ..files import write_whole
from .building import course_files

parser = argparse.ArgumentParser(description="Write the student's copy, over any that is there.")
parser.add_argument("folder", type=Path)
folder = parser.parse_args().folder
folder.mkdir(parents=True, exist_ok=True)
for name, content in course_files().items():
    write_whole(folder / name, content)
