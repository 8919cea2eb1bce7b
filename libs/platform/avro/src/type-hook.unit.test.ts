import avro from 'avsc';
import fc from 'fast-check';
import { typeHook } from './type-hook';

const long = avro.Type.forSchema('long', { typeHook: typeHook(() => undefined) });

test('any long that avsc writes is read back exactly, and a truncated one is refused', () => {
  const longs = fc
    .integer({ min: 1, max: 63 })
    .chain((bits) => fc.bigInt({ min: -(2n ** BigInt(bits)), max: 2n ** BigInt(bits) - 1n }));
  fc.assert(
    fc.property(longs, (value) => {
      const bytes = long.toBuffer(value);
      expect(long.fromBuffer(bytes)).toBe(value);
      expect(() => long.fromBuffer(bytes.subarray(0, -1))).toThrow();
    }),
    { numRuns: 500 },
  );
});
