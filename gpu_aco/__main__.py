import sys

from gpu_aco._cli.main import main

sys.exit(main())
