import { MAX_MESSAGE_BYTES } from '@trueup/change-events';

const TAB = 0x09;
const KCAT_START = Buffer.from('{"topic":');

const startsWith = (bytes: Buffer, start: Buffer) => start.equals(bytes.subarray(0, start.length));

/**
 * The key and value in a line of a dump, or undefined for a blank one. A line is the value alone,
 * a key and a value with a tab between (kafka-console-consumer), or a record of `kcat -J`.
 */
export function unwrapLine(
  bytes: Buffer,
): { key: Buffer | null; value: Buffer | null } | undefined {
  if (bytes.every((byte) => byte === 0x20 || byte === TAB)) return undefined;
  if (bytes.length > MAX_MESSAGE_BYTES) return { key: null, value: bytes };

  if (startsWith(bytes, KCAT_START)) {
    const { key, payload } = (tryJson(bytes) ?? {}) as { key?: unknown; payload?: unknown };
    const bufferOf = (text: unknown) => (typeof text === 'string' ? Buffer.from(text) : null);
    if (typeof payload === 'string' || payload === null)
      return { key: bufferOf(key), value: bufferOf(payload) };
  }
  const tab = bytes.indexOf(TAB);
  const isKeyed =
    tab > 0 && tryJson(bytes.subarray(0, tab)) !== undefined && tryJson(bytes) === undefined;
  return isKeyed
    ? { key: bytes.subarray(0, tab), value: bytes.subarray(tab + 1) }
    : { key: null, value: bytes };
}

function tryJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}
