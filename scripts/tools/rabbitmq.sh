debian rabbitmq-server
