npm_packages wiremock@3.13.2
ln -s node_modules/wiremock/build/wiremock-standalone-*.jar wiremock.jar
