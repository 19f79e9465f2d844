debian prometheus
