// Holds a container back until what it waits on answers.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../base/errors.js';
import { KNOCKS_VARIABLE, type Knock } from './orders.js';

const ATTEMPT_MS = 5000;
const PAUSE_MS = 250;

async function attempt({ host, port, http: wanted }: Knock): Promise<void> {
  const address = { host, port, signal: AbortSignal.timeout(ATTEMPT_MS) };
  if (!wanted) {
    const socket = connect(address);
    await once(socket, 'connect');
    socket.destroy();
    return;
  }
  // It only asks whether the server is there, so any certificate will do.
  const request = (wanted.secure ? https : http).get({
    ...address,
    path: wanted.path,
    rejectUnauthorized: false,
  });
  const [{ statusCode }] = await once(request, 'response');
  request.destroy();
  if (statusCode >= 400) throw new Error(`It answers with status ${statusCode}.`);
}

async function waitFor(knock: Knock): Promise<void> {
  const { host, port, timeoutMs = Number.POSITIVE_INFINITY } = knock;
  console.log(`Waiting for ${host}:${port}`);
  for (const deadline = Date.now() + timeoutMs; ; await sleep(PAUSE_MS)) {
    try {
      return await attempt(knock);
    } catch (error) {
      if (Date.now() < deadline) continue;
      console.error(`${host}:${port} did not answer in time. ${messageOf(error)}`);
      process.exit(1);
    }
  }
}

// As process 1 it would otherwise ignore the signal.
process.on('SIGTERM', () => process.exit(1));
for (const knock of JSON.parse(process.env[KNOCKS_VARIABLE] ?? '[]')) await waitFor(knock);
