import { converterSettings, maskSecrets } from './connection-settings';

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
