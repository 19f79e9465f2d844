# Unpacked here, not installed: the packages would conflict with any Docker that the machine already has.
debian iproute2 iptables openssh-client openssh-server tini libdevmapper1.02.1 libseccomp2
mkdir -p lists/partial
apt=(-o "Dir::State::Lists=$PWD/lists" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= -o APT::Sandbox::User=root)
apt-get "${apt[@]}" -qq update
# docker-init is a link to the tini beside it.
packages=(docker.io containerd runc docker-registry tini)
# From Debian 13 the client is a package of its own.
if apt-cache "${apt[@]}" show docker-cli 2>/dev/null | grep -q '^Package:'; then packages+=(docker-cli); fi
apt-get "${apt[@]}" -qq download "${packages[@]}"
for package in *.deb; do dpkg-deb --extract "$package" .; done
rm -r ./*.deb lists
mkdir -p bin
ln -sf "$PWD"/usr/bin/* "$PWD"/usr/sbin/* bin/
