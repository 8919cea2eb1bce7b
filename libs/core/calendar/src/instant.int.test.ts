import { openDatabase } from '@trueup/postgres';
import { stackSetting } from '@trueup/testing';
import { businessDay } from './day';
import { parseInstant } from './instant';

const postgres = openDatabase(stackSetting('TRUEUP_SOURCE_URL'));
afterAll(() => postgres.end());

test.each([
  ['Europe/London', '2011-03-27', '2024-10-27'],
  ['America/New_York', '2024-03-10', '2150-11-01'],
  ['Asia/Kathmandu', '1986-01-01', '1910-06-01'],
  ['Australia/Lord_Howe', '2024-04-07', '2024-10-06'],
  ['America/Havana', '2024-03-10', '2024-11-03'],
  ['America/Sao_Paulo', '2018-02-18', '2018-11-04'],
  ['Pacific/Apia', '2011-12-30', '2011-09-24'],
  ['Africa/Monrovia', '1972-01-07', '1960-01-01'],
])(
  'wall-clock times in %s around %s and %s are read as Postgres reads them',
  async (zone, ...days) => {
    const { rows } = await postgres.query(
      `SELECT wall, to_char(at, 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS instant, (at AT TIME ZONE $1)::date AS day
     FROM unnest($2::timestamp[]) midnight,
          generate_series(midnight - interval '2 days', midnight + interval '2 days', '15 minutes') wall,
          LATERAL (SELECT wall AT TIME ZONE $1 AS at) zoned`,
      [zone, days],
    );
    const ours = rows.map(({ wall, instant }) => ({
      wall,
      instant: parseInstant(wall, zone),
      day: businessDay(Date.parse(instant), zone),
    }));
    expect(ours).toEqual(rows);
  },
);
