import { group, mapOf, oneOf, parsed, text } from '../setting-types';
import { matching } from './matching';

const BYTES_IN: Record<string, number> = { KB: 2 ** 10, MB: 2 ** 20, GB: 2 ** 30, TB: 2 ** 40 };

const sizeBytes = parsed((value) => {
  const [, count, unit = ''] = /^([1-9]\d{0,3}) ?([KMGT]B)$/.exec(value.toUpperCase()) ?? [];
  return count ? Number(count) * (BYTES_IN[unit] ?? 1) : undefined;
}, 'a size such as 500MB or 20GB');

// What was written is never echoed, since it may be the password itself.
const providerReference = text.refine(
  (value) => /^\$\{[\w.-]+:[^}]+\}$/.test(value),
  "must refer to one of Connect's config providers, such as '${env:NAME}' or '${file:/path:key}'.",
);

export const connectorSettings = group({
  slot: matching(/^[a-z0-9_]{1,63}$/, "a replication slot's name").optional(),
  avro_converter: oneOf(['confluent', 'apicurio']).optional(),
  passwords: group({
    source: providerReference.optional(),
    registry: providerReference.optional(),
  }).prefault({}),
  max_retained_wal: sizeBytes.prefault('1GB'),
  settings: mapOf(text, text, '{database.hostname: postgres}').default({}),
}).prefault({});
