pypi python-qpid-proton==0.40.0
