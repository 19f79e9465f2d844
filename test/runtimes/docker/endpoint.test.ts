import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UsageError } from '../../../src/base/errors.js';
import { findEndpoint, parseEndpoint, usualSockets } from '../../../src/runtimes/docker/engine/endpoint.js';
import { negotiate } from '../../../src/runtimes/docker/engine/engine.js';
import { folderWith } from '../../support/folder.js';

const idOf = (name) => createHash('sha256').update(name).digest('hex');
const context = (name, Host) => ({
  [`contexts/meta/${idOf(name)}/meta.json`]: JSON.stringify({ Name: name, Endpoints: { docker: { Host } } }),
});

describe('which engine is meant', () => {
  const DOCKER_CONFIG = folderWith({
    'config.json': '\uFEFF{ "currentContext": "colima" }',
    ...context('colima', 'unix:///colima.sock'),
    ...context('team', 'ssh://deploy@team'),
    ...context('secure', 'tcp://secure'),
    [`contexts/tls/${idOf('secure')}/docker/ca.pem`]: 'CA',
    'cert.pem': 'CERT',
  });

  it.each([
    ['lab', { DOCKER_HOST: 'unix:///a.sock' }, { ssh: 'lab' }],
    ['unix:///b.sock', { DOCKER_HOST: 'unix:///a.sock' }, { path: '/b.sock' }],
    [undefined, { DOCKER_HOST: 'unix:///a.sock', DOCKER_CONTEXT: 'team' }, { path: '/a.sock' }],
    [undefined, { DOCKER_HOST: 'npipe:////./pipe/engine' }, { path: '//./pipe/engine' }],
    [undefined, { DOCKER_HOST: 'tcp://[::1]' }, { host: '::1', port: 2375 }],
    [
      undefined,
      { DOCKER_HOST: 'lab', DOCKER_TLS_VERIFY: '1' },
      { host: 'lab', port: 2376, tls: { cert: 'CERT', rejectUnauthorized: true } },
    ],
    [undefined, { DOCKER_CONTEXT: 'team' }, { ssh: 'ssh://deploy@team' }],
    [
      undefined,
      { DOCKER_CONTEXT: 'secure' },
      { host: 'secure', port: 2376, tls: { ca: 'CA', rejectUnauthorized: true } },
    ],
    [undefined, {}, { path: '/colima.sock' }],
  ])('--host %s with %j', async (host, env, expected) => {
    expect(await findEndpoint(host, { DOCKER_CONFIG, ...env })).toEqual(expected);
  });

  it('looks for a rootless engine after the system’s, and for Podman last', () => {
    const sockets = usualSockets({ XDG_RUNTIME_DIR: '/run/user/7', HOME: '/home/ada' });
    expect(sockets.slice(0, 2)).toEqual(['/var/run/docker.sock', '/run/user/7/docker.sock']);
    expect(sockets.at(-1)).toBe('/run/user/7/podman/podman.sock');
  });

  it('names what is wrong', async () => {
    await expect(findEndpoint(undefined, { DOCKER_CONFIG, DOCKER_CONTEXT: 'gone' })).rejects.toThrow(
      'There is no Docker context named "gone". See "docker context ls".',
    );
    await expect(findEndpoint(undefined, { DOCKER_HOST: 'fd://3' })).rejects.toThrow(
      'DOCKER_HOST is "fd://3". Expected unix:///path',
    );
    await expect(
      findEndpoint(undefined, { DOCKER_CONFIG: folderWith({ 'config.json': '{ secret' }) }),
    ).rejects.toThrow(/config.json is not valid JSON. Correct it, or move it away.$/);
  });

  it('reads any host and port, and refuses anything else as a usage error', () => {
    fc.assert(
      fc.property(fc.domain(), fc.integer({ min: 1, max: 65_535 }), (host, port) => {
        expect(parseEndpoint(`tcp://${host}:${port}`, 'It')).toEqual({ host, port });
      }),
    );
    fc.assert(
      fc.property(fc.constantFrom('', 'tcp://', 'unix://'), fc.string(), (scheme, rest) => {
        try {
          expect(Object.values(parseEndpoint(scheme + rest, 'It'))[0]).not.toBe('');
        } catch (error) {
          expect(error).toBeInstanceOf(UsageError);
        }
      }),
    );
  });
});

it('speaks a version of the API that both sides know', () => {
  expect(['1.41', '1.43', '1.44', '1.52', '1.100'].map((offered) => negotiate(offered, 'lab'))).toEqual([
    'v1.41',
    'v1.43',
    'v1.44',
    'v1.44',
    'v1.44',
  ]);
  expect(() => negotiate('1.40', 'lab')).toThrow(
    'Docker on lab is too old (API 1.40). Upgrade it to 20.10 or later.',
  );
  expect(() => negotiate(undefined, 'lab')).toThrow('What answers on lab is not a Docker engine.');
});
