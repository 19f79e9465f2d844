import { Writable } from 'node:stream';
import { terminal } from './terminal.js';

/** Reads a line without showing it. Resolves to undefined where there is no terminal. */
export async function askSecret(question: string): Promise<string | undefined> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return undefined;
  const { createInterface } = await import('node:readline');
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: nowhere, terminal: true, historySize: 0 });
  terminal.rest();
  process.stderr.write(`${question} `);
  const answer = await new Promise<string | undefined>((resolve) => {
    lines.once('line', resolve).once('close', () => resolve(undefined));
    // A raw terminal sends no signal for Ctrl-C.
    lines.once('SIGINT', () => {
      lines.close();
      process.kill(process.pid, 'SIGINT');
    });
  });
  lines.close();
  process.stderr.write('\n');
  return answer;
}
