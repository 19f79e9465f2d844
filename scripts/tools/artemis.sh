maven_file org.apache.activemq:apache-artemis:2.40.0:tar.gz:bin
tar -xzf apache-artemis-*.tar.gz --strip-components=1
rm apache-artemis-*.tar.gz
