debian nginx-light
