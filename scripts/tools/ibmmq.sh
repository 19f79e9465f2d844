# The variable keeps the package's install script from downloading IBM's client.
export MQIJS_NOREDIST=true
npm_packages ibmmq@2.1.9
debian gcc libc6-dev
