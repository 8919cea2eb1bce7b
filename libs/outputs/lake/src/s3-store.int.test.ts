import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { startStandIn } from '@trueup/testing';
import { S3Store } from './s3-store';

// What goes over the wire. That a whole lake works on S3 is tested against moto.

const FILE = __filename;
const SETTINGS = { encryption: 'aws:kms', kms_key: 'alias/books' };
const absent = { status: 404 };
const present = { status: 200, headers: { etag: '"old"' } };

let server, store, fences;

beforeEach(async () => {
  server = await startStandIn(() => ({ status: 200 }));
  jest.replaceProperty(process, 'env', {
    AWS_ENDPOINT_URL: server.url,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: 'made-up',
    AWS_SECRET_ACCESS_KEY: 'made-up',
    AWS_CONFIG_FILE: `${FILE}.none`,
    AWS_SHARED_CREDENTIALS_FILE: `${FILE}.none`,
    AWS_EC2_METADATA_DISABLED: 'true',
  });
  store = new S3Store('s3://finance/books/', SETTINGS);
  fences = 0;
});
afterEach(() => {
  store.close();
  server.close();
  jest.restoreAllMocks();
});

function put(...answers) {
  server.scripted.push(...answers);
  return store.put('raw/a.parquet', FILE, async () => void fences++);
}

test.each([
  ['a new object must still be absent', absent, { 'if-none-match': '*' }],
  ['an old one must be as it was before the fence', present, { 'if-match': '"old"' }],
])('%s', async (_, head, condition) => {
  await put(head);
  const { path, headers, body } = server.received.at(-1);
  expect(path).toMatch(/^\/finance\/books\/raw\/a\.parquet(\?|$)/);
  expect(body).toBe(readFileSync(FILE, 'utf8'));
  expect(headers).toMatchObject({
    ...condition,
    'content-md5': createHash('md5').update(body).digest('base64'),
    'x-amz-server-side-encryption': 'aws:kms',
    'x-amz-server-side-encryption-aws-kms-key-id': 'alias/books',
  });
});

test('a write that was overtaken is not forced', async () => {
  await expect(put(present, { status: 412 })).rejects.toThrow();
  expect(server.received).toHaveLength(2);
});

test('a server with no conditional writes gets a plain one, after a second fence', async () => {
  await put(present, { status: 501 });
  expect(server.received.at(-1)).toMatchObject({ status: 200 });
  expect(server.received.at(-1).headers).not.toHaveProperty('if-match');
  expect(fences).toBe(2);
});
