import { describeError } from './describe-error';

test.each([
  ['postgres://ann:secret@db/ledger', 'postgres://ann:***@db/ledger'],
  ['rediss://:secret@cache', 'rediss://:***@cache'],
  ['https://ann:sec@ret@connect failed', 'https://ann:***@connect failed'],
  ['postgres://db/x?password=secret&user=ann', 'postgres://db/x?password=***&user=ann'],
  ['postgres://db/x?user=ann&sslpassword=secret', 'postgres://db/x?user=ann&sslpassword=***'],
  ['http://connect:8083/connectors', 'http://connect:8083/connectors'],
])('%s is shown as %s', (words, shown) => {
  expect(describeError(new Error('It', { cause: new Error(words) }))).toBe(`It: ${shown}`);
});
