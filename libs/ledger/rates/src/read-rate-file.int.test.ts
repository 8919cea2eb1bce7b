import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { UserError } from '@trueup/errors';
import { ecbXml } from './ecb.fixture';
import { readRateFile } from './read-rate-file';

// DAILY, packed by Python's zipfile.
const ZIP = Buffer.from(
  'UEsDBBQAAAAIAJxJlV0yvE4yMAAAADEAAAANAAAAZXVyb2Z4cmVmLmNzdnNJLEnVUQgNdtFR8AqI1FHgMjRWcCwoysxRMDIwMtNRMNQzNLMwAdIWZnrmpkB5AFBLAQIUAxQAAAAIAJxJlV0yvE4yMAAAADEAAAANAAAAAAAAAAAAAACAAQAAAABldXJvZnhyZWYuY3N2UEsFBgAAAAABAAEAOwAAAFsAAAAAAA==',
  'base64',
);
const DAILY = 'Date, USD, JPY, \n13 April 2026, 1.1684, 186.75, \n';
const XML = ecbXml({ '2026-04-13': { USD: '1.1684', JPY: '186.75' } });
const plain = (...rows) => ['date,base,quote,rate', ...rows].join('\n');
const PLAIN = plain(
  '2026-04-13,EUR,USD,1.1684',
  '2026-04-13,eur,jpy,186.75',
  '2026-04-13,EUR,EUR,1',
);

const dir = mkdtempSync(join(tmpdir(), 'trueup-rates-'));
afterAll(() => rmSync(dir, { recursive: true }));

function read(content, notation?) {
  writeFileSync(join(dir, 'own.csv'), content);
  return readRateFile(join(dir, 'own.csv'), notation);
}

test.each([
  ["the ECB's history", 'ECB', 'Date,USD,JPY,CYP,\n2026-04-13,1.1684,186.75,N/A,\n'],
  ["the ECB's daily file", 'ECB', DAILY],
  ['its zip', 'ECB', ZIP],
  ['its XML', 'ECB', XML],
  ['its XML as UTF-16', 'ECB', Buffer.from(`\ufeff${XML}`, 'utf16le')],
  [
    'its CSV from a German spreadsheet',
    'ECB',
    'Kurse;;\r\n\r\nDATE;usd;jpy\r\n13.04.2026;1,1684;186,75\r\n',
  ],
  ['a plain file', 'own.csv', PLAIN],
  ['a gzipped one', 'own.csv', gzipSync(PLAIN)],
  [
    'one with a source, in another order',
    'desk',
    ' Rate\tQuote\tBase\tDate\tSource\n1.1684\tUSD\tEUR\t4/13/2026\tdesk\n186.75\tJPY\tEUR\t4/13/2026\tdesk',
  ],
])('reads %s', async (_, source, content) => {
  expect(await read(content)).toMatchObject([
    { day: '2026-04-13', base: 'EUR', quote: 'USD', rate: '1.1684', source },
    { day: '2026-04-13', base: 'EUR', quote: 'JPY', rate: '186.75', source },
  ]);
});

test('what the file leaves open is taken from the options', async () => {
  const content = 'date;base;quote;rate\n03/04/2026;EUR;USD;1,168';
  await expect(read(content)).rejects.toThrow(
    '--date-format DD/MM/YYYY or --date-format MM/DD/YYYY',
  );
  await expect(read(content, { dateFormat: 'DMY' })).rejects.toThrow('--decimal ","');
  expect(await read(content, { dateFormat: 'DMY', decimal: ',' })).toMatchObject([
    { day: '2026-04-03', rate: '1.168' },
  ]);
});

test.each([
  [plain('2026-04-13,EUR,USD,0'), 'own.csv:2: the rate "0" is not a number above zero'],
  [plain('2026-04-13,EUR,USD,-1.1'), 'not a number above zero'],
  [plain('2026-04-13,EUR,USD,NaN'), '"NaN" is not a number'],
  [plain('2026-04-13,EUR,USD,1,17'), 'own.csv:2: the row has 5 cells'],
  [plain('2026-02-30,EUR,USD,1.1'), '"2026-02-30" is not a date'],
  [plain('2026-04-13,EURO,USD,1.1'), '"EURO" is not an ISO 4217'],
  [plain('2026-04-13,USD,USD,1.1'), 'quoted against itself'],
  [
    plain('2026-04-13,EUR,USD,1.1', '2026-04-13,EUR,USD,1.2'),
    'own.csv:3: EUR/USD on 2026-04-13 is given as both',
  ],
  [
    'date,unit,base,quote,rate\n2026-04-13,1,EUR,CHF,0.92\n2026-04-13,100,JPY,CHF,0.49',
    'own.csv:3: "unit" is "100"',
  ],
  [plain(), 'holds no rates'],
  ['', 'holds no rates'],
  ['Date,EUR,JPY\n2026-04-13,0.85,159.8', 'no header that names its rates'],
  ['2026-04-13,EUR,USD,1.1', 'no header that names its rates'],
  [XML.slice(0, -40), "is not the ECB's XML"],
  [XML.slice(0, XML.indexOf("<Cube currency='JPY'")), 'breaks off'],
  ['<html><body>Sign in</body></html>', 'no Cube of rates'],
  [ZIP.subarray(0, 90), 'Unpack it'],
])('refuses %j', async (content, message) => {
  const error = await read(content).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UserError);
  expect(error.message).toContain(message);
});
