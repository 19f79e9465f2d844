maven_jars org.apache.kafka:kafka_2.13:4.1.2 org.slf4j:slf4j-simple:1.7.36
