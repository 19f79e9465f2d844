// A warden's process on a manager: at the expiry it scales the environment's services to 0, on whatever node.
import { atExpiry } from '../docker/expiry.js';
import type { Service } from './api.js';

await atExpiry(async (call, processes) => {
  const services: Service[] = JSON.parse(await call('GET', `/services?${processes}`));
  const stop = ({ ID, Version, Spec }: Service) =>
    call('POST', `/services/${ID}/update?version=${Version.Index}`, {
      ...Spec,
      Mode: { Replicated: { Replicas: 0 } },
    });
  await Promise.all(services.map(stop));
});
