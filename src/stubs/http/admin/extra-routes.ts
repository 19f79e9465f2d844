// What Smocker's API lacks, and its version.
import { packageVersion } from '../../../base/package.js';
import type { AdminCall, AdminRoutes } from './api.js';
import { textAt, valueIn } from './body.js';

async function setState({ sessions, id, body }: AdminCall): Promise<object> {
  const given = await valueIn(body);
  sessions.current.scenarios.set(id, textAt(given, 'key', ''), textAt(given, 'state'));
  return { message: 'State set successfully' };
}

function resetStates({ sessions, id }: AdminCall): object {
  sessions.current.scenarios.clear(id || undefined);
  return { message: 'Scenarios reset successfully' };
}

function clearRecordings({ recorder }: AdminCall): object {
  recorder.clear();
  return { message: 'Recordings cleared successfully' };
}

export const extraRoutes: AdminRoutes = {
  'GET /version': () => ({
    app_name: 'stubctl',
    build_version: packageVersion(),
    build_commit: '',
    build_date: '',
  }),
  'GET /scenarios': ({ sessions }) => sessions.current.scenarios.all,
  'PUT /scenarios/:id': setState,
  'DELETE /scenarios': resetStates,
  'DELETE /scenarios/:id': resetStates,
  'GET /recordings': ({ recorder }) => JSON.parse(recorder.json),
  'DELETE /recordings': clearRecordings,
};
