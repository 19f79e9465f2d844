debian python3-qpid-proton
ln -s /usr/bin/python3 python
