// Connection strings as Go's drivers read them. No complaint repeats one, since it holds a password.

export type Settings = Record<string, string | undefined>;

const POSTGRES_FORMS =
  'Expected a dsn such as postgres://USER:PASSWORD@HOST:PORT/DATABASE or "host=HOST user=USER dbname=DATABASE".';
const MYSQL_FORMS =
  'Expected a dsn such as USER:PASSWORD@tcp(HOST:PORT)/DATABASE or mysql://USER:PASSWORD@HOST:PORT/DATABASE.';

const PAIR = /\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(?!')((?:[^\s\\]|\\.)*))\s*/gsy;
const GO_ADDRESS = /^(tcp[46]?|unix)?(?:\((.*)\))?$/;

function fromUrl(dsn: string, complaint: string): Settings {
  try {
    const { username, password, hostname, port, pathname, searchParams } = new URL(dsn);
    const parts = {
      user: username,
      password,
      host: hostname.replace(/^\[|\]$/g, ''),
      port,
      dbname: pathname.slice(1),
    };
    const given = Object.entries(parts).filter(([, value]) => value !== '');
    return Object.fromEntries([
      ...given.map(([key, value]) => [key, decodeURIComponent(value)]),
      ...searchParams,
    ]);
  } catch {
    throw new Error(complaint);
  }
}

/** By libpq's names: `host`, `port`, `user`, `password`, `dbname` and so on. */
export function postgresSettings(dsn: string): Settings {
  if (/^postgres(?:ql)?:\/\//.test(dsn)) return fromUrl(dsn, POSTGRES_FORMS);
  const pairs = [...dsn.matchAll(PAIR)];
  if (pairs.map(([whole]) => whole).join('') !== dsn) throw new Error(POSTGRES_FORMS);
  return Object.fromEntries(
    pairs.map(([, key, quoted, bare = '']) => [key, (quoted ?? bare).replace(/\\(.)/gs, '$1')]),
  );
}

/** By the same names, and `socket`. A password may hold any character, so the string is cut from its end. */
export function mysqlSettings(dsn: string): Settings {
  if (dsn.startsWith('mysql://')) return fromUrl(dsn, MYSQL_FORMS);
  const slash = dsn.lastIndexOf('/');
  const at = dsn.lastIndexOf('@', slash);
  const [found, network, address = ''] = GO_ADDRESS.exec(dsn.slice(at + 1, slash)) ?? [];
  if (slash < 0 || found === undefined) throw new Error(MYSQL_FORMS);
  const [user, ...password] = dsn.slice(0, Math.max(at, 0)).split(':');
  const [dbname, query] = dsn.slice(slash + 1).split('?');
  const [, host, port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(address) ?? [];
  const place = network === 'unix' ? { socket: address } : { host, port };
  return {
    ...Object.fromEntries(new URLSearchParams(query)),
    ...place,
    user,
    password: password.join(':'),
    dbname,
  };
}
