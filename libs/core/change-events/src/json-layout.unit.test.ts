import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { parseJson, toJson } from './json';
import { JsonLayout } from './json-layout';

const scalar = fc.oneof(
  fc.constantFrom('null', 'true', 'false', '0', '-0', '12', '123', '10.00', '1e3', '""', '"12"'),
  fc.constantFrom('999999999999999', '9007199254740993', '"\\u0041\\\\"', '"a\\"}"'),
  fc.bigInt().map(String),
  fc.string({ unit: 'binary', maxLength: 40 }).map((text) => JSON.stringify(text)),
);
const row = fc.tuple(scalar, scalar).map(([id, name]) => `{"id":${id},"naïve":${name}}`);
const message = fc
  .tuple(fc.oneof(row, scalar), fc.oneof(row, scalar), scalar)
  .map(([before, after, op]) => `{"before":${before},"after":${after},"op":${op}}`);

function learn() {
  const first = new JsonLayout({ before: { id: 1, naïve: 1 }, after: null, op: 1 });
  const layout = new JsonLayout({ before: null, after: { id: 1, naïve: 1 }, op: 1 }, first);
  return (bytes) => layout.read(bytes, 0, bytes.length);
}

const exactly = (bytes) => toJson(parseJson(bytes.toString(), true));

test('each message reads as the exact parser reads it, and no later one alters it', () => {
  fc.assert(
    fc.property(fc.array(message, { maxLength: 20 }), (texts) => {
      const messages = texts.map((text) => Buffer.from(text));
      expect(messages.map(learn()).map(toJson)).toEqual(messages.map(exactly));
    }),
  );
});

test('a damaged message is left to the parser or read as it would be, and harms none after it', () => {
  const junk = fc.constantFrom('', ' ', '"', '\\', ',', '}', '{', '[', '0', '.', '-', '\n', 'é');
  fc.assert(
    fc.property(message, message, fc.nat(), fc.nat(2), junk, (one, other, place, cut, added) => {
      const read = learn();
      const [good, at] = [Buffer.from(one), place % (other.length + 1)];
      const damaged = Buffer.from(other.slice(0, at) + added + other.slice(at + cut));
      read(good);
      const payload = isUtf8(damaged) && read(damaged);
      expect(payload && toJson(payload)).toBe(payload && exactly(damaged));
      expect(toJson(read(good))).toBe(exactly(good));
    }),
    { numRuns: 3_000 },
  );
});

test('a member named __proto__ is left to the parser', () => {
  const bytes = Buffer.from('{"__proto__":{"op":"c"},"id":1}');
  const layout = new JsonLayout(JSON.parse(bytes.toString()));
  expect(layout.read(bytes, 0, bytes.length)).toBeUndefined();
});
