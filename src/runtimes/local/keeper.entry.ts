// A keeper's process. Its argument is the folder of the process that it keeps.
import { identify } from './identity.js';
import { Keeper } from './keeper.js';

const [, , folder] = process.argv;
const identity = identify(process.pid);
if (!folder || !identity) throw new Error('A keeper needs a folder, and a way to read its own start time.');

const keeper = new Keeper(folder, identity);
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => keeper.stop());
keeper.start();
// The CLI may be gone already, which is no failure of ours.
process.send?.('started', () => undefined);
