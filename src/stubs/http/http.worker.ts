import type { StartWorker } from '../../worker/worker.js';
import { adminControlRoutes, createAdminServer } from './admin/mounts.js';
import type { HttpConfig, Tuning } from './config.js';
import { createListener } from './server/front.js';
import { HttpStub } from './stub.js';

export const start: StartWorker<HttpConfig, Tuning> = async (config, context) => {
  const stub = new HttpStub(config, context);
  await stub.open();
  const listener = createListener((socket) => stub.accept(socket));
  const admin = config.admin && createAdminServer(stub, config.admin.token);
  await context.listen(listener, 'http');
  if (admin) await context.listen(admin, 'admin');
  // Running out of file descriptors fails one connection, not the stub.
  listener.on('error', (error) => context.log.error(`A connection could not be accepted: ${error.message}`));
  return {
    stats: () => stub.stats(),
    tune: (tuning) => stub.tune(tuning),
    routes: adminControlRoutes(stub),
    async stop() {
      listener.close();
      admin?.close();
      await stub.stop();
    },
  };
};
