import { spawn } from 'node:child_process';
import { connect } from 'node:net';
import { Duplex } from 'node:stream';
import type { Hop } from './route.js';

function throughCommand(command: string): Duplex {
  const child = spawn(process.platform === 'win32' ? command : `exec ${command}`, { shell: true });
  let complaint = '';
  const stream = new Duplex({
    read: () => child.stdout.resume(),
    write: (chunk, _encoding, done) => child.stdin.write(chunk, () => done()),
    destroy(error, done) {
      child.kill();
      for (const pipe of child.stdio) pipe?.destroy();
      done(error);
    },
  });
  child.stdout.on('data', (chunk) => stream.push(chunk) || child.stdout.pause());
  child.stderr.on('data', (chunk) => {
    complaint = `${complaint}${chunk}`.slice(-1000);
  });
  // A broken pipe says less than the exit that follows it.
  child.stdin.on('error', () => undefined);
  child.on('error', (error) => stream.destroy(error));
  child.on('close', (code) =>
    stream.destroy(new Error(`its ProxyCommand ended: ${complaint.trim() || `exit code ${code}`}`)),
  );
  return stream;
}

/** The bytes to the first server of a route. */
export function dial({ hostname, port, proxyCommand }: Hop): Duplex {
  // With Nagle's algorithm each small request would wait for a delayed acknowledgement.
  return proxyCommand ? throughCommand(proxyCommand) : connect({ host: hostname, port, noDelay: true });
}
