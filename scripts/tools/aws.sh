pypi boto3==1.45.5 awscli==1.46.3
