debian docker-compose
