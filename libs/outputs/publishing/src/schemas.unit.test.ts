import avro from 'avsc';
import { schemaVersions } from './schemas';

/** Avro resolves a long to a long, whatever each of them counts. */
const logicalTypes = ({ fields }) =>
  new Map(fields.map(({ name, type }) => [name, [type].flat().at(-1).logicalType]));

/** Throws unless each of the two can read all that the other writes. */
function checkFullyCompatible(older, newer) {
  const [a, b] = [older, newer].map((schema) => avro.Type.forSchema(schema));
  a.createResolver(b);
  b.createResolver(a);
  const before = logicalTypes(older);
  for (const [name, logical] of logicalTypes(newer)) {
    if (before.has(name) && before.get(name) !== logical)
      throw new Error(`${name} changed its unit`);
  }
}

// The canonical form of each version that has been released. Add a line with each new file.
const RELEASED = {
  BillingEvent: ['6696c714e6bad1e38a87da2bfafaae14'],
  FailedEvent: ['8372bb48f6437f94a75c1c5411342d46'],
};

describe.each(Object.keys(RELEASED))('%s', (name) => {
  const versions = schemaVersions(name).map((text) => JSON.parse(text));
  const current = versions.at(-1);

  test('no released version is edited, and each is fully compatible with all before it', () => {
    const fingerprints = versions.map((one) =>
      avro.Type.forSchema(one).fingerprint().toString('hex'),
    );
    expect(fingerprints).toEqual(RELEASED[name]);
    versions.forEach((newer, index) => {
      for (const older of versions.slice(0, index)) checkFullyCompatible(older, newer);
    });
  });

  const adding = (field) => (fields) => [...fields, field];
  const retyping = (id, type) => (fields) =>
    fields.map((one) => (one.name === id ? { ...one, type } : one));
  const check = (change) => () =>
    checkFullyCompatible(current, { ...current, fields: change(current.fields) });
  const time = current.fields.find(({ type }) => type.logicalType).name;

  test('a new field with a default would pass', () => {
    expect(check(adding({ name: 'extra', type: ['null', 'string'], default: null }))).not.toThrow();
  });

  test.each([
    ['a new field with no default', adding({ name: 'extra', type: 'string' })],
    ['dropping a required field', (fields) => fields.slice(1)],
    ['another type', retyping('event_id', 'long')],
    ['making a field optional', retyping('event_id', ['null', 'string'])],
    ['another unit of time', retyping(time, { type: 'long', logicalType: 'timestamp-millis' })],
  ])('%s would not', (_, change) => {
    expect(check(change)).toThrow();
  });
});
