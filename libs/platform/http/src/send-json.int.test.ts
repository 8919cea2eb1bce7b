import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeError } from '@trueup/errors';
import { makeCertificates, startStandIn } from '@trueup/testing';
import { sendJson } from './send-json';

test('a login in the URL goes as basic auth', async () => {
  const server = await startStandIn(() => ({ status: 200 }));
  await sendJson('GET', server.url.replace('//', '//ann:p%40ss%3Aword@')).finally(server.close);
  expect(server.received[0].headers.authorization).toBe(`Basic ${btoa('ann:p@ss:word')}`);
});

test('a certificate from a private authority is refused, with the way to trust it', async () => {
  const dir = mkdtempSync(join(tmpdir(), 'trueup-https-'));
  const pem = await makeCertificates(dir);
  const server = createServer({ cert: readFileSync(pem.cert), key: readFileSync(pem.key) });
  rmSync(dir, { recursive: true });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const refusal = await sendJson('GET', `https://127.0.0.1:${server.address().port}`)
    .catch(describeError)
    .finally(() => server.close());
  expect(refusal).toContain('not trusted. Set NODE_EXTRA_CA_CERTS');
});
