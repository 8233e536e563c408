#!/usr/bin/env python
"""The `tenderapp` command, run from a checkout."""

from tenderapp.cli import main

if __name__ == "__main__":
    main()
