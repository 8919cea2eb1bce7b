import { parse } from 'lossless-json';

export type JsonObject = Record<string, unknown>;

/** A JSON number as it was written, where a double would have rounded it. */
export class NumberText {
  constructor(readonly text: string) {}
}

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' &&
  value !== null &&
  !Array.isArray(value) &&
  !(value instanceof NumberText);

/** Thrown where a number that we need may have been rounded: parse again, exactly. */
export class RoundedNumber extends Error {}

// It starts from the colon, since a message has half as many of those as of quotes.
const FRACTIONAL_MEMBER = /:(?<="\s*:)\s*-?\d+[.eE]/;

/**
 * JSON.parse is several times faster than an exact parser, and is itself exact for integers below
 * 2^53. So it serves unless a fraction is in sight, or `numberText` meets a larger integer.
 */
export function parseJson(text: string, exactly: boolean): unknown {
  return exactly || FRACTIONAL_MEMBER.test(text)
    ? parse(text, null, (digits) => new NumberText(digits))
    : JSON.parse(text);
}

/** What either parser or Avro gave, as Kafka Connect's JSON converter would write it. */
export function toJson(value: unknown): string {
  if (value instanceof NumberText || typeof value === 'bigint') return numberText(value) ?? 'null';
  if (Buffer.isBuffer(value)) return `"${value.toString('base64')}"`;
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (Array.isArray(value)) return `[${value.map(toJson).join()}]`;
  if (!isObject(value)) return JSON.stringify(value ?? null);
  const members = Object.entries(value).map(([name, one]) => `${toJson(name)}:${toJson(one)}`);
  return `{${members.join()}}`;
}

/** The digits of a number from either parser or from Avro. Undefined for any other value. */
export function numberText(value: unknown): string | undefined {
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value)) throw new RoundedNumber();
    return String(value);
  }
  if (typeof value === 'bigint') return String(value);
  // The exact parser lets a member named __proto__ pass a number off as its object's prototype.
  return value instanceof NumberText && Object.hasOwn(value, 'text') ? value.text : undefined;
}

/** Whether brackets nest deeper than `limit`, found without building anything. */
export function nestsDeeperThan(limit: number, json: string): boolean {
  if (json.length <= limit * 2) return false;
  let depth = 0;
  let isInString = false;
  for (let index = 0; index < json.length; index++) {
    const char = json[index];
    if (isInString) {
      if (char === '\\') index++;
      else if (char === '"') isInString = false;
    } else if (char === '"') isInString = true;
    else if (char === '}' || char === ']') depth--;
    else if ((char === '{' || char === '[') && ++depth > limit) return true;
  }
  return false;
}
