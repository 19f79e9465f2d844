# Maven Central has JMeter's jars but not its archive, so this lays them out as the archive does.
version=5.6.3
parts=(core components functions http java)
maven_jars $(printf "org.apache.jmeter:ApacheJMeter_%s:$version " "${parts[@]}")
maven_file org.apache.jmeter:ApacheJMeter:$version
maven_file org.apache.jmeter:ApacheJMeter_config:$version
jar -xf ApacheJMeter_config-$version.jar bin
mkdir -p lib/ext lib/junit
mv lib/ApacheJMeter_*.jar lib/ext/
mv ApacheJMeter-$version.jar bin/ApacheJMeter.jar
rm -f lib/ApacheJMeter-*.jar ApacheJMeter_config-*.jar
cat >bin/jmeter <<'SCRIPT'
#!/bin/sh
exec java $JVM_ARGS -jar "$(dirname "$0")/ApacheJMeter.jar" "$@"
SCRIPT
chmod +x bin/jmeter
