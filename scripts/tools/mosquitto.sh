debian mosquitto
