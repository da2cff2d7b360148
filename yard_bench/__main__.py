"""`python -m yard_bench` is the `yard` command."""

from yard_bench.cli.app import main

if __name__ == "__main__":
    main()
