#!/usr/bin/env python3
"""Search in a single reducer. Its input need not be sorted. The options are those of search_map.py.

In:  what links_map.py wrote
Out: node<TAB>distance<TAB>parent

    cat edges | links_map.py | search_reduce.py --source=1
"""

import os
import sys

sys.path.insert(0, os.path.dirname(__file__))
from mrtask.serial import search_serially
from mrtask.task import run

if __name__ == "__main__":
    run(search_serially, as_reducer=True)
