conda_forge docker-compose=5.5.1
