maven_jars org.apache.qpid:qpid-jms-client:2.7.0 \
  org.springframework:spring-jms:6.2.6 org.springframework:spring-context:6.2.6 org.slf4j:slf4j-nop:2.0.17
