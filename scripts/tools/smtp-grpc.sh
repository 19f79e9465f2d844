pypi aiosmtpd==1.4.6 grpcio-reflection==1.71.0 grpcio-tools==1.71.0
