/** An http stub that answers `GET /` with `body`. */
export const web = (body, more = {}) => ({
  kind: 'http',
  mocks: [{ request: { method: 'GET', path: '/' }, response: { body } }],
  ...more,
});

export const textAt = async (url) =>
  (await fetch(url, { headers: { connection: 'close' }, signal: AbortSignal.timeout(20_000) })).text();

/** What each stub of an `up` or `status` answers. */
export const answersOf = ({ stubs }) => Promise.all(stubs.map(({ endpoints }) => textAt(endpoints.url)));
