import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { workspace } from '../support/stubs.js';
import { diskMb, gaugeProcess, parentOf } from './gauges.js';
import { HttpLoad } from './http-client.js';
import { soakManifest } from './manifest.js';
import { MqLoad } from './mq-client.js';
import { S3Load } from './s3-client.js';
import { patiently, steadily } from './steady.js';

const SAMPLES_PER_SECOND = 0.2;
const KILLS_PER_SECOND = 0.08;

const isUp = ({ state }) => state === 'ready' || state === 'finished';

/** One environment under load. With `killing` its workers are killed, and only their keepers are watched. */
export class Trial {
  kills = 0;
  peakDiskMb = 0;
  loads = [];
  /** The processes that live through the whole run, each with its samples. */
  watched = [];
  /** Who is still to be killed in this lap, so that each has its turn. */
  unkilled = [];

  constructor({ killing }) {
    this.killing = killing;
  }

  async start(seconds) {
    this.place = workspace({ manifest: await soakManifest(seconds) });
    const { stubs } = await this.place.json('up');
    const env = await this.place.json('env');
    this.loads = [S3Load, MqLoad, HttpLoad].map((Load) => new Load(env));
    this.watched = stubs.flatMap(({ name, pid }) => [
      { name: `the keeper of ${name}`, pid: parentOf(pid), samples: [] },
      ...(this.killing ? [] : [{ name, pid, samples: [] }]),
    ]);
  }

  run(signal) {
    return Promise.all([
      ...this.loads.map((load) => load.run(signal)),
      steadily(SAMPLES_PER_SECOND, signal, () => this.sample()),
      this.killing && steadily(KILLS_PER_SECOND, signal, () => this.killOne()),
    ]);
  }

  sample() {
    for (const { pid, samples } of this.watched) samples.push(gaugeProcess(pid));
    this.peakDiskMb = Math.max(this.peakDiskMb, diskMb(join(this.place.folder, 'home')));
  }

  async killOne() {
    const { stubs } = await this.place.json('status');
    if (this.unkilled.length === 0) this.unkilled = stubs.map(({ name }) => name);
    const [victim] = this.unkilled.splice(randomInt(this.unkilled.length), 1);
    const { pid } = stubs.find(({ name }) => name === victim);
    if (pid === undefined) return;
    process.kill(pid, 'SIGKILL');
    this.kills++;
  }

  /** Waits for the workers to be back and the streams to end, and then counts. */
  async audit() {
    const isSettled = (stub) => (stub.kind.endsWith('-stream') ? stub.state === 'finished' : isUp(stub));
    let stubs;
    await patiently(async () => {
      ({ stubs } = await this.place.json('status'));
      return stubs.every(isSettled);
    });
    this.down = stubs.filter((stub) => !isSettled(stub)).map(({ name }) => name);
    this.restarts = stubs.reduce((sum, { restarts }) => sum + restarts, 0);
    this.failed = this.loads.reduce((sum, { failed }) => sum + failed, 0);
    this.counts = Object.assign({}, ...(await Promise.all(this.loads.map((load) => load.audit(this.place)))));
  }

  async remove() {
    for (const load of this.loads) load.close?.();
    await this.place?.remove();
  }
}
