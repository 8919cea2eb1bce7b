import { businessDay } from '@trueup/calendar';
import type { Config } from '@trueup/config';
import { describeRow, type Fields, isFileFed, isSource } from '@trueup/mapping';
import { type Connection, escapeLiteral, queryPages, type DayScope } from '@trueup/postgres';
import { ORIGIN_IN_WORDS } from '@trueup/store';
import type { Finding } from '../report';

const fileSources = ({ mappings }: Config) => mappings.filter(isFileFed).filter(isSource);

/** As SQL over a row with a `source_table`: only files feed it, so no table can confirm or deny it. */
export function isFromFiles(config: Config): string {
  const names = fileSources(config).map(({ name }) => escapeLiteral(name));
  return names.length > 0 ? `source_table IN (${names.join(', ')})` : 'false';
}

interface HeldRecord extends Pick<Finding, 'source_table' | 'customer_id' | 'explanation'> {
  source_key: string | null;
  fields: Fields | null;
}

/** The books lack these rows until they are corrected or discarded. One with no date counts on any day. */
export async function* heldInFiles(
  tx: Connection,
  config: Config,
  { range }: DayScope,
): AsyncGenerator<Finding[]> {
  const sql = `
    SELECT source_table, source_key, customer_id,
           format('Held as dead letter %s, from %s: %s', id, ${ORIGIN_IN_WORDS}, detail) AS explanation,
           (SELECT fields FROM source_rows JOIN sources ON sources.id = source_id
            WHERE (source_table, source_key, revision) = (letter.source_table, letter.source_key, letter.revision))
    FROM dead_letters letter WHERE resolved_at IS NULL AND ${isFromFiles(config)} ORDER BY id`;
  const meanings = new Map(fileSources(config).map(({ name, meaning }) => [name, meaning]));
  for await (const page of queryPages<HeldRecord>(tx, sql)) {
    yield page.flatMap(({ fields, source_key: key, ...letter }): Finding[] => {
      const meaning = meanings.get(letter.source_table);
      const time = meaning && fields && describeRow(meaning, key ?? '', fields).occurredAt;
      const day = time && businessDay(Date.parse(time), config.timezone);
      if (day && range && (day < range.from || day > range.to)) return [];
      return [
        {
          ...letter,
          source_key: key ?? '',
          kind: 'held',
          cause: 'held',
          realtime: null,
          batch: { occurred_at: time ?? null },
          fields: [],
          effects: [],
        },
      ];
    });
  }
}
