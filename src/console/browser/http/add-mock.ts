import type { MockSummaries } from '../../../stubs/http/console-view.js';
import { ask, stubPath } from '../state/api.js';
import { go, linkTo } from '../state/route.js';

/** Adds it to the session that serves, and shows it there. */
export async function addMock(stub: string, text: string): Promise<void> {
  await ask(stubPath(stub, '/admin/mocks'), { method: 'POST', body: text });
  const { mocks } = await ask<MockSummaries>(stubPath(stub, '/admin/mocks/summary'));
  go(linkTo(stub, 'mocks', { mock: mocks[0]?.id }));
}
