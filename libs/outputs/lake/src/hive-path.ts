import { createHash } from 'node:crypto';

/** Not Hive's own word for NULL: pyarrow cannot open a folder in which every value is that. */
const NO_VALUE = '_none';
/** A file system takes names of 255 bytes. */
const MAX_VALUE_CHARS = 200;

const escapeByte = (byte: number) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;

function escapeValue(value: string | null | undefined): string {
  if (!value) return NO_VALUE;
  let escaped = '';
  for (const char of value) {
    const next = /[\w.-]/.test(char) ? char : [...Buffer.from(char)].map(escapeByte).join('');
    if (escaped.length + next.length > MAX_VALUE_CHARS) break;
    escaped += next;
  }
  return escaped;
}

/** The file's own name keeps apart values that share a folder: cut short, or alike but for case. */
export function hivePath(folder: string, levels: string[], values: (string | null)[]): string {
  const hash = createHash('sha256').update(JSON.stringify(values)).digest('hex').slice(0, 16);
  const folders = levels.map((level, index) => `${level}=${escapeValue(values[index])}`);
  return [folder, ...folders, `part-${hash}.parquet`].join('/');
}
