import { resolve } from 'node:path';
import { converterSettings, databaseSettings, maskSecrets } from './connection-settings';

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

test("Confluent's converter gets the registry's login apart from its URL", () => {
  expect(converterSettings('confluent', 'https://ann:p%40ss@registry:8081/')).toMatchObject({
    'key.converter.schema.registry.url': 'https://registry:8081',
    'value.converter.schema.registry.url': 'https://registry:8081',
    'value.converter.basic.auth.credentials.source': 'USER_INFO',
    'value.converter.basic.auth.user.info': 'ann:p@ss',
  });
});

test.each([
  ['database.password', 'hunter2', '********'],
  ['database.password', '${env:PASSWORD}', '${env:PASSWORD}'],
  ['key.converter.basic.auth.user.info', 'ann:hunter2', '********'],
  ['key.converter.basic.auth.user.info', 'ann:${file:/a:b}', 'ann:${file:/a:b}'],
  ['producer.override.sasl.jaas.config', 'Module required password="hunter2";', '********'],
  ['key.converter.schema.registry.url', 'https://ann:hunter2@host', 'https://ann:********@host'],
  ['database.sslkey', '/k.pem', '/k.pem'],
])('%s=%s is shown as %s', (name, value, shown) => {
  expect(maskSecrets({ [name]: value })).toEqual({ [name]: shown });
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
