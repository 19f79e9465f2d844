-- +migrate Up
CREATE TABLE rooms (name TEXT PRIMARY KEY);

CREATE TABLE bookings (
  id SERIAL PRIMARY KEY,
  room TEXT NOT NULL REFERENCES rooms,
  night DATE NOT NULL,
  guest TEXT NOT NULL,
  UNIQUE (room, night)
);

-- +migrate Down
DROP TABLE bookings, rooms;
