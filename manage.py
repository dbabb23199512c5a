#!/usr/bin/env python
from railrisk_site.cli import main

if __name__ == "__main__":
    main()
