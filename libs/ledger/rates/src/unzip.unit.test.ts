import { UserError } from '@trueup/errors';
import { zipSync } from 'fflate';
import { MAX_DOCUMENT_BYTES } from './quote';
import { unzip } from './unzip';

const CSV = Buffer.from('Date,USD,JPY\n2026-04-13,1.1684,186.75');
const zip = (files, level = 6) => Buffer.from(zipSync(files, { level }));
const PACKED = zip({ 'rates.csv': CSV });
const STORED = zip({ 'rates.csv': CSV }, 0);

// Where the format keeps these in a file's central header.
const [FLAGS, METHOD, SIZE] = [8, 10, 24];

function withHeader(archive, offset, value) {
  const copy = Buffer.from(archive);
  copy.writeUIntLE(value, copy.lastIndexOf('PK\x01\x02') + offset, offset === SIZE ? 4 : 2);
  return copy;
}

test.each([
  ['a compressed file', PACKED],
  ['a stored file', STORED],
  ['bytes that are no archive', CSV],
])('gives %s', (_, bytes) => {
  expect(unzip(bytes, 'rates.zip').toString()).toBe(CSV.toString());
});

test.each([
  ['is empty', zip({}), 'is an empty ZIP archive'],
  ['has two files', zip({ 'a.csv': CSV, 'b.csv': CSV }), 'a ZIP archive of several files'],
  ['is encrypted', withHeader(PACKED, FLAGS, 1), 'is an encrypted ZIP archive'],
  ['uses bzip2', withHeader(PACKED, METHOD, 12), 'packed in an unusual way'],
  ['declares too much', withHeader(STORED, SIZE, MAX_DOCUMENT_BYTES + 1), 'over 32 MB'],
  ['holds more than it declares', withHeader(PACKED, SIZE, CSV.length - 1), 'damaged'],
  [
    'has a changed digit',
    Buffer.from(STORED.toString('latin1').replace('186', '196'), 'latin1'),
    'damaged',
  ],
])('refuses an archive that %s', (_, bytes, message) => {
  expect(() => unzip(bytes, 'rates.zip')).toThrow(UserError);
  expect(() => unzip(bytes, 'rates.zip')).toThrow(message);
});

test('refuses an archive that is cut off anywhere in its file or its directory', () => {
  const endRecordAt = PACKED.lastIndexOf('PK\x05\x06');
  for (let length = 4; length <= endRecordAt; length++)
    expect(() => unzip(PACKED.subarray(0, length), 'rates.zip')).toThrow('incomplete');
});
