import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { kafkaSecurity, redisTls } from './connection-security';
import { Environment } from './environment';

const dir = mkdtempSync(join(tmpdir(), 'trueup-secrets-'));
const SECRET = 's3cr€t';
const PEM = rootCertificates[0];
let files = 0;

function fileOf(content) {
  const path = join(dir, String(++files));
  writeFileSync(path, content);
  return path;
}

function refusalOf(work) {
  try {
    work();
  } catch (error) {
    expect(error.name).toBe('UserError');
    return error.message;
  }
}

afterAll(() => rmSync(dir, { recursive: true }));

test.each([
  ['as it is', SECRET],
  ['with a line end', `${SECRET}\n`],
  ['from Notepad', `\uFEFF${SECRET}\r\n`],
  ['from PowerShell', Buffer.from(`\uFEFF${SECRET}\r\n`, 'utf16le')],
])('a variable is read from a file %s', (_, content) => {
  const given = { TRUEUP_API_TOKEN: '', TRUEUP_API_TOKEN_FILE: fileOf(content) };
  expect(new Environment(given).required('TRUEUP_API_TOKEN')).toBe(SECRET);
  expect(Environment.isSet('TRUEUP_API_TOKEN', given)).toBe(true);
  expect(Environment.isSet('TRUEUP_SOURCE_URL', given)).toBe(false);
});

test.each([
  ['are both set', { TRUEUP_API_TOKEN: SECRET, TRUEUP_API_TOKEN_FILE: fileOf(SECRET) }],
  ['cannot be read (ENOENT)', { TRUEUP_API_TOKEN_FILE: SECRET }],
  ['cannot be read (EISDIR)', { TRUEUP_API_TOKEN_FILE: dir }],
  ['over 1 MiB', { TRUEUP_API_TOKEN_FILE: fileOf(Buffer.alloc(1024 * 1024 + 1)) }],
  ['no valid TRUEUP_PAGERDUTY_ROUTING_KEY', { TRUEUP_PAGERDUTY_ROUTING_KEY_FILE: fileOf('\n') }],
  ['no valid TRUEUP_SOURCE_URL', { TRUEUP_SOURCE_URL_FILE: fileOf(SECRET) }],
  ['percent-encoded', { TRUEUP_CONNECT_URL: `http://ann:${SECRET}%@connect` }],
  ['ends in _FILE', { TRUEUP_KAFKA_TLS_CA: fileOf(PEM) }],
  ['SCRAM-SHA-512', { TRUEUP_KAFKA_SASL_MECHANISM: 'GSSAPI' }],
  ['TRUEUP_KAFKA_SASL_MECHANISM is not set', { TRUEUP_KAFKA_SASL_PASSWORD: SECRET }],
  ['TRUEUP_KAFKA_TLS is false', { TRUEUP_KAFKA_TLS: 'false', TRUEUP_KAFKA_TLS_CA: PEM }],
  ['TRUEUP_KAFKA_TLS_KEY is not set', { TRUEUP_KAFKA_TLS_CERT: PEM }],
  ['rediss://', { TRUEUP_REDIS_URL: `redis://:${SECRET}@redis`, TRUEUP_REDIS_TLS_CA: PEM }],
])('"%s" is said without the secret', (words, given) => {
  const refusal = refusalOf(() => {
    const env = new Environment(given);
    kafkaSecurity(env);
    redisTls(env);
  });
  expect(refusal).toContain(words);
  expect(refusal).not.toContain(SECRET);
});
