# A PostgreSQL server on $PORT, whose data goes when it ends.
set -eu

# It refuses to be root, as a CI job often is.
if [ "$(id -u)" = 0 ]; then
  exec setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups sh -c "$(cat "$0")"
fi

# Debian keeps the server's programs off the PATH.
for folder in /usr/lib/postgresql/*/bin; do PATH=$folder:$PATH; done

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap exit INT TERM
cd "$work"
printf '%s\n' "$PGPASSWORD" >password
initdb --pgdata=data --username=booking --pwfile=password --auth=scram-sha-256 --no-locale --encoding=UTF8 --no-sync
postgres -D data -h "$STUBCTL_BIND" -p "$PORT" -k '' -c fsync=off
