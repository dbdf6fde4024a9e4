"""`python -m freestation`."""

from freestation.cli import main

raise SystemExit(main())
