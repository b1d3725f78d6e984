import sys

from insp.cli import main

if __name__ == "__main__":
    sys.exit(main())
