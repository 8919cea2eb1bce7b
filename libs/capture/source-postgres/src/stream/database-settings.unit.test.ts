import { resolve } from 'node:path';
import { databaseSettings } from './database-settings';

const JAVA_ROOTS = 'org.postgresql.ssl.DefaultJavaSSLFactory';

test.each([
  ['', {}],
  ['sslmode=require', { sslmode: 'require' }],
  ['sslmode=no-verify', { sslmode: 'require' }],
  ['ssl=false', { sslmode: 'disable' }],
  ['ssl=true', { sslmode: 'verify-full', sslfactory: JAVA_ROOTS }],
  ['sslmode=verify-ca', { sslmode: 'verify-full', sslfactory: JAVA_ROOTS }],
  ['sslrootcert=system', { sslmode: 'verify-full', sslfactory: JAVA_ROOTS }],
  ['sslrootcert=ca.pem', { sslmode: 'verify-full', sslrootcert: resolve('ca.pem') }],
  ['sslmode=require&sslrootcert=/ca.pem', { sslmode: 'verify-ca', sslrootcert: '/ca.pem' }],
  [
    'sslmode=require&sslcert=/c.pem&sslkey=/k.pem&sslpassword=p',
    { sslmode: 'require', sslcert: '/c.pem', sslkey: '/k.pem', sslpassword: 'p' },
  ],
])("the source's URL with ?%s gives the connector %j", (query, expected) => {
  const tls = Object.entries(databaseSettings(`postgres://ann:pw@db/shop?${query}`))
    .filter(([name]) => name.startsWith('database.ssl'))
    .map(([name, value]) => [name.replace('database.', ''), value]);
  expect(Object.fromEntries(tls)).toEqual(expected);
});

test('the connector verifies the source when PGSSLMODE makes our own connections do so', () => {
  const env = jest.replaceProperty(process, 'env', { PGSSLMODE: 'verify-full' });
  const [unstated, stated] = ['', '?sslmode=disable'].map((query) =>
    databaseSettings(`postgres://ann:pw@db/shop${query}`),
  );
  env.restore();
  expect(unstated).toMatchObject({ 'database.sslmode': 'verify-full' });
  expect(stated).toMatchObject({ 'database.sslmode': 'disable' });
});
