"""`python -m hrc_scheduler` is `hrc-scheduler`."""

from hrc_scheduler.cli.main import main

if __name__ == "__main__":
    main()
