// The system under test: it books rooms for users, whom it looks up through the company's gateway.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import pg from 'pg';

const { DATABASE_URL, GATEWAY_URL, PORT, STUBCTL_BIND } = process.env;
const database = new pg.Pool({ connectionString: DATABASE_URL }).on('error', console.error);

const COLUMNS = 'id, room, night::text, guest';
const CONFLICTS = { 23503: [404, 'There is no such room.'], 23505: [409, 'The room is taken that night.'] };

const refusal = (status, error) => [status, { error }];

async function book({ user: id, room, night }) {
  const answer = await fetch(`${GATEWAY_URL}/users/${encodeURIComponent(id)}`, {
    headers: { 'X-Service': 'users' },
  });
  if (answer.status === 404) return refusal(404, 'There is no such user.');
  if (!answer.ok) return refusal(503, 'Users cannot be looked up now.');
  const user = await answer.json();
  if (!user.active) return refusal(403, 'The user is not active.');
  try {
    const insert = `INSERT INTO bookings (room, night, guest) VALUES ($1, $2, $3) RETURNING ${COLUMNS}`;
    return [201, (await database.query(insert, [room, night, user.name])).rows[0]];
  } catch (error) {
    if (error.code in CONFLICTS) return refusal(...CONFLICTS[error.code]);
    throw error;
  }
}

async function route(request) {
  if (request.url !== '/bookings') return refusal(404, 'There is no such path.');
  if (request.method === 'POST') return book(await json(request));
  return [200, (await database.query(`SELECT ${COLUMNS} FROM bookings ORDER BY id`)).rows];
}

createServer(async (request, response) => {
  const [status, body] = await route(request).catch((error) => refusal(500, error.message));
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
}).listen(PORT, STUBCTL_BIND);
