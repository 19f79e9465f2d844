// A warden's process: at the expiry it stops the environment's containers.
// The engine starts none of them again after that, even when it restarts.
import { atExpiry } from './expiry.js';

await atExpiry(async (call, processes) => {
  const running: { Id: string }[] = JSON.parse(await call('GET', `/containers/json?${processes}`));
  await Promise.all(running.map(({ Id }) => call('POST', `/containers/${Id}/stop`)));
});
