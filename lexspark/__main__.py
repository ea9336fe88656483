"""``python -m lexspark``."""

from lexspark.cli import main

if __name__ == "__main__":
    main()
