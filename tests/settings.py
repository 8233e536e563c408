from tenderapp.settings import *  # noqa: F403
