import type { Excerpt, ExcerptedMessage } from '@trueup/change-events';
import type { NewLetter } from '@trueup/dead-letters';
import { type Fields, namedColumns, type TableMeaning } from '@trueup/mapping';
import type { Privacy } from './privacy';

export type KeptMessage = NewLetter['kept'];

/** What a dead letter is to be made from. */
export interface Received {
  sourceName: string | null;
  customerId?: string;
  message: ExcerptedMessage;
  /** The row's values, which stand in for a message that is no change event. */
  fields?: Fields;
}

export function onlyMapped(meaning: TableMeaning, fields: Fields): Fields {
  const mapped = namedColumns(meaning);
  return Object.fromEntries(Object.entries(fields).filter(([column]) => mapped.includes(column)));
}

/** Adds to each the form in which its message may be stored. */
export async function keepMessages<One extends Received>(
  privacy: Privacy,
  received: One[],
): Promise<(One & { kept: KeptMessage })[]> {
  if (received.length === 0) return [];
  const opened = received.map((one) => {
    const { sourceName, message, fields } = one;
    const policy = sourceName === null ? undefined : privacy.policyOf(sourceName);
    const event = message.excerptOf?.(message);
    const excerpt = event ?? (policy && fields && rowExcerpt(policy.meaning, fields));
    const owners = [one.customerId, excerpt && policy?.ownerOf(excerpt.fields)];
    return { one, policy, excerpt, owners, form: event ? ('event' as const) : ('row' as const) };
  });
  const isErased = await privacy.erasedAmong(opened.flatMap(({ owners }) => owners));

  return opened.map(({ one, policy, excerpt, owners, form }) => {
    if (!policy || !excerpt) return { ...one, kept: keepBytes(privacy, one) };
    const fields = policy.conceal(excerpt.fields);
    const gone = owners.some(isErased) ? policy.erasedIn(fields) : {};
    return { ...one, kept: { form, ...excerpt.write({ ...fields, ...gone }) } };
  });
}

const rowExcerpt = (meaning: TableMeaning, fields: Fields): Excerpt => ({
  fields: onlyMapped(meaning, fields),
  write: (edited) => ({ key: null, value: Buffer.from(JSON.stringify(edited)) }),
});

function keepBytes(privacy: Privacy, { sourceName, message }: Received): KeptMessage {
  const { key, value } = message;
  const secret = privacy.keyForBytesOf(sourceName);
  if (!secret) return { form: 'whole', key, value };
  return {
    form: 'encrypted',
    key: key && secret.encrypt(key),
    value: value && secret.encrypt(value),
  };
}
