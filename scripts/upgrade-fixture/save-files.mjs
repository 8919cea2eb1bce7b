import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SPLIT_LEVELS = 2;

/** A line for each row, route or command: small, and still fit for grep and diff. */
function toJson(value, level = 0) {
  const isSplit = level < SPLIT_LEVELS && typeof value === 'object' && value !== null;
  if (!isSplit) return JSON.stringify(value);
  if (Array.isArray(value)) return `[\n${value.map((one) => JSON.stringify(one)).join(',\n')}\n]`;
  const members = Object.entries(value).map(
    ([name, one]) => `${JSON.stringify(name)}: ${toJson(one, level + 1)}`,
  );
  return `{\n${members.join(',\n')}\n}`;
}

/** Writes the files without this machine's paths. */
export function saveFiles(folder, files, { checkout, dir }) {
  for (const [name, content] of Object.entries(files)) {
    const text = typeof content === 'string' ? content : `${toJson(content)}\n`;
    const portable = text.replaceAll(dir, '/srv/shop').replaceAll(checkout, '/opt/trueup');
    writeFileSync(join(folder, name), portable);
  }
}
