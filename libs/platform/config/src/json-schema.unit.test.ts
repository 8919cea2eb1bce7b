import { readFileSync } from 'node:fs';
import { packageFile } from '@trueup/process';
import { Ajv } from 'ajv';
import { parse } from 'yaml';
import { configJsonSchema } from './json-schema';
import { parseConfig } from './parse-config';

const validate = new Ajv({ allowUnionTypes: true }).compile(configJsonSchema());

const FILE = `
name: shop
kafka: {partitions: 3}
windows:
sources:
  public.refunds:
    key: id
    type: REFUND
    parents: {payment: {table: public.payments, via: payment_id}}
    customer: {column: payment.customer_id, default: 0}
    amount: {column: quantity, times: price, unit: minor}
    currency: {value: GBP}
    occurred_at: created
    when: {status: [1, done], deleted_at: null, is_test: false}`;

test.each([
  ["the demo's file", readFileSync(packageFile('trueup.yaml'), 'utf8')],
  ['short and long forms, numbers, and an empty heading', FILE],
])('an editor accepts %s', (_, text) => {
  parseConfig(text, 'trueup.yaml');
  validate(parse(text));
  expect(validate.errors).toBeNull();
});

test.each([
  ['occurred_at:', 'ocurred_at:'],
  ['partitions:', 'partition:'],
  ['type: REFUND', 'type: REFUNDS'],
  ['unit: minor', 'unit: cents'],
  ['via: payment_id', 'by: payment_id'],
  ['    key: id\n', ''],
  ['    type: REFUND\n', ''],
  ['name: shop', ''],
])('an editor and the parser both refuse %j as %j', (right, wrong) => {
  const text = FILE.replace(right, wrong);
  expect(() => parseConfig(text, 'trueup.yaml')).toThrow();
  expect(validate(parse(text))).toBe(false);
});
