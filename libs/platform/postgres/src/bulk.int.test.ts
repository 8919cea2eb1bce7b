import { createDatabase } from '@trueup/testing';
import { copyRows, unnest } from './bulk';
import { queryRows } from './database';
import { withConnection } from './transaction';

test('COPY keeps every cell, repeated or not, across its chunks', async () => {
  const texts = [
    null,
    '',
    '\\N',
    'a\tb',
    'line\r\n',
    'é€😀',
    '\\'.repeat(20),
    'long '.repeat(40_000),
  ];
  const rows = Array.from({ length: 200 }, (_, id) => ({
    id,
    seldom: texts[Math.floor(id / 3) % texts.length],
    often: texts[id % 7],
  }));
  const columns = Object.fromEntries(
    ['id', 'seldom', 'often'].map((name) => [name, ['text', (row) => row[name]]]),
  );
  const { db, drop } = await createDatabase();
  try {
    await db.query('CREATE TABLE copied (id integer, seldom text, often text)');
    await withConnection(db, (connection) => copyRows(connection, 'copied', columns, rows));
    expect(await queryRows(db, 'SELECT * FROM copied ORDER BY id')).toEqual(rows);
  } finally {
    await drop();
  }
});

test('unnest keeps rows and columns that end in NULLs', async () => {
  const rows = [
    { first: 'a', none: null, middle: null },
    { first: null, none: null, middle: '' },
    { first: null, none: null, middle: null },
  ];
  const columns = Object.fromEntries(
    Object.keys(rows[0]).map((name) => [name, ['text', (row) => row[name]]]),
  );
  const { given, values } = unnest(columns, rows);
  const { db, drop } = await createDatabase();
  try {
    expect(await queryRows(db, `SELECT * FROM ${given}`, values)).toEqual(rows);
  } finally {
    await drop();
  }
});
