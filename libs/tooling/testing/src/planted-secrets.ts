import { type Database, escapeIdentifier, queryRows } from '@trueup/postgres';

export const PRIVACY_KEY = 'a key for tests, of over 32 characters';
export const EMAIL = 'ann.archer@example.com';
export const CARD = '4012888888881881';
export const SPACED_CARD = '4012 8888 8888 1881';

/** A text as it is, in hex, and in base64 wherever among other bytes it starts. */
function notationsOf(text: string): string[] {
  const bytes = Buffer.from(text);
  const inBase64 = [0, 1, 2].map((skip) => bytes.subarray(skip).toString('base64').slice(0, -4));
  return [text, bytes.toString('hex'), ...inBase64];
}

/** The names of the texts that hold any of these secrets, in any notation. */
export function leaksIn(
  texts: Record<string, string>,
  secrets = [EMAIL, CARD, SPACED_CARD],
): string[] {
  // Bytes show as hex, so base64 within bytes is written twice over.
  const notations = secrets
    .flatMap(notationsOf)
    .flatMap((one) => [one, Buffer.from(one).toString('hex')]);
  return Object.keys(texts).filter((name) => notations.some((one) => texts[name]?.includes(one)));
}

/** Every table of a database as text, by its name. */
export async function dumpTables(db: Database): Promise<Record<string, string>> {
  const tables = await queryRows<{ name: string }>(
    db,
    'SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema() ORDER BY 1',
  );
  const dump: Record<string, string> = {};
  for (const { name } of tables) {
    const sql = `SELECT whole::text AS text FROM ${escapeIdentifier(name)} whole`;
    dump[name] = (await queryRows<{ text: string }>(db, sql)).map(({ text }) => text).join('\n');
  }
  return dump;
}
